import { expect, it } from 'vitest';
import { HostPattern, isListed } from '../../../../lib/domain/network/hosts.ts';

const problemOf = (text) => HostPattern.safeParse(text).error?.issues[0].message;

it.each([
  [' Docs.Example.COM. ', 'docs.example.com'],
  ['*.Bücher.example:08443', '*.xn--bcher-kva.example:8443'],
  ['example.com:80', 'example.com:80'],
  ['0xc0.0.2.1', '192.0.2.1'],
  ['2001:DB8:0::1', '[2001:db8::1]'],
  ['[2001:db8::1]:22', '[2001:db8::1]:22'],
  ['10.0.0.1', '10.0.0.1'],
  ['*', '*'],
  ['*:443', '*:443'],
])('reads %j as %j', (text, normal) => {
  expect(HostPattern.parse(text)).toBe(normal);
});

it.each([
  ...['', '.', 'a..b', '.a.b', 'a b', 'a/b', 'me@a.b', 'a.b:0', 'a.b:65536', 'a.b:', '10.0.0.0/8'],
  ...['*a.b', 'a.*.b', '*.*', '*.', '*.192.0.2.1', 'a,b', '1.2.3.4.5', 'a'.repeat(254)],
])('refuses %j, and shows what a host looks like', (text) => {
  expect(problemOf(text)).toContain('such as docs.example.com');
});

it('gives the host of a pasted URL, and not its password', () => {
  expect(problemOf('https://me:secret@docs.example.com/a')).toBe(
    'Give a host, not a URL: write docs.example.com',
  );
});

it.each(['169.254.1.2', '2851995906:80', '[fe80::1]', '::ffff:169.254.1.2'])(
  'refuses the link-local address %s',
  (text) => expect(problemOf(text)).toContain('link-local'),
);

it.each([
  ['example.com', 'EXAMPLE.com.', 22, true],
  ['example.com', 'www.example.com', 443, false],
  ['example.com', 'example.com.evil.test', 443, false],
  ['*.example.com', 'a.b.example.com', 443, true],
  ['*.example.com', 'example.com', 443, false],
  ['*.example.com', 'badexample.com', 443, false],
  ['*.example.com', 'evil.test/.example.com', 443, false],
  ['example.com:443', 'example.com', 443, true],
  ['example.com:443', 'example.com', 80, false],
  ['192.0.2.1', '3221225985', 80, true],
  ['[2001:db8::1]', '2001:db8:0::1', 80, true],
  ['*', 'anything.test', 1, true],
  ['*:443', 'anything.test', 1, false],
  ['', 'example.com', 443, false],
])('the pattern %j, asked for %s on port %i, says %s', (pattern, host, port, expected) => {
  expect(isListed([pattern], host, port)).toBe(expected);
});

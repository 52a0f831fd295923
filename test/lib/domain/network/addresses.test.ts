import { expect, it, vi } from 'vitest';
import {
  ALL_PRIVATE_RANGES,
  addressProblem,
  hostProblem,
} from '../../../../lib/domain/network/addresses.ts';
import {
  AddressRefused,
  lookupGiving,
  resolveHost,
} from '../../../../lib/domain/network/resolve-host.ts';

const answering = (...addresses) =>
  vi.fn(async () =>
    addresses.map((address) => ({ address, family: address.includes(':') ? 6 : 4 })),
  );

it.each(['8.8.8.8', '2606:4700::1', '::ffff:8.8.8.8', '64:ff9b::808:808'])(
  'takes %s for public',
  (address) => {
    expect(addressProblem(address, [])).toBeNull();
  },
);

it.each([
  ...['127.0.0.1', '10.0.0.1', '172.31.0.1', '192.168.0.1', '100.64.0.1', '::1', 'fd12::1'],
  ...[
    '::ffff:10.0.0.1',
    '64:ff9b::a00:1',
    '64:ff9b:1::a00:1',
    '2002:a00:1::',
    '::a00:1',
    'fec0::1',
  ],
])('refuses %s unless private addresses are allowed', (address) => {
  expect(addressProblem(address, [])).toContain('allowedPrivateRanges');
  expect(addressProblem(address, ALL_PRIVATE_RANGES)).toBeNull();
});

it.each([
  ...['169.254.1.2', 'fe80::1', 'fe80::1%eth0', 'fe80::1%br-0.1', 'fd00:ec2::1'],
  ...['::ffff:169.254.1.2', '64:ff9b::a9fe:102', '2002:a9fe:102::'],
])('refuses %s whatever is allowed', (address) => {
  expect(addressProblem(address, ALL_PRIVATE_RANGES)).toContain('link-local');
  expect(hostProblem(address, ALL_PRIVATE_RANGES)).toContain('link-local');
});

it.each(['0.0.0.0', '::', '224.0.0.1', '255.255.255.255'])(
  'knows that %s is no host',
  (address) => {
    expect(addressProblem(address, ALL_PRIVATE_RANGES)).toContain('not the address of a host');
  },
);

it('allows only the private ranges that are named', () => {
  expect(addressProblem('::ffff:10.1.2.3', ['10.1.0.0/16'])).toBeNull();
  expect(addressProblem('10.2.2.3', ['10.1.0.0/16', 'fd12::/16'])).not.toBeNull();
});

it.each(['2130706433', '0x7f000001', '0177.0.0.1', '127.1', '[::ffff:127.0.0.1]', 'a.LOCALHOST.'])(
  'refuses loopback spelt %s, with no lookup',
  async (host) => {
    const find = answering('8.8.8.8');
    for (const spelling of [host, new URL(`http://${host}`).hostname]) {
      await expect(resolveHost(spelling, [], find)).rejects.toThrow('127.0.0.1 is a private');
    }
    expect(find).not.toHaveBeenCalled();
  },
);

it('refuses a name if any one of its addresses is refused', async () => {
  await expect(resolveHost('a.test', [], answering('8.8.8.8', 'fd12::1'))).rejects.toThrow(
    AddressRefused,
  );
});

it('gives a socket the addresses that were checked, whatever it asks for', async () => {
  const found = await resolveHost('A.test.', [], answering('8.8.8.8', '2606:4700::1'));
  const answer = vi.fn();
  lookupGiving(found)('other.test', { all: true }, answer);
  lookupGiving(found)('other.test', {}, answer);
  expect(answer.mock.calls).toEqual([
    [null, found],
    [null, '8.8.8.8', 4],
  ]);
});

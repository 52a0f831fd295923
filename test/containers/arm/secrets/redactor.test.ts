import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { drawn, privateKey, redactorOf } from './samples.ts';

const VALUE = `p@ss "w/rd"+é'<&>~?*\\ ${drawn(9)}`;
const bytes = Buffer.from(VALUE);
const json = (text) => JSON.stringify(text).slice(1, -1);
const SEEDED = { seed: 7, numRuns: 300 };

describe('the redactor', () => {
  const redactor = redactorOf(VALUE);

  it.each(
    Object.entries({
      'as written': VALUE,
      'in JSON': json(VALUE),
      'in JSON twice': json(json(VALUE)),
      "in PHP's JSON": json(VALUE).replace('é', '\\u00e9').replace('/', '\\/'),
      'in a URL': encodeURIComponent(VALUE),
      'in a form': new URLSearchParams({ a: VALUE }).toString().slice(2),
      "from Python's quote": `p%40ss%20%22w/rd%22%2B%C3%A9%27%3C%26%3E~%3F%2A%5C%20${drawn(9)}`,
      'with lower-case escapes': encodeURIComponent(VALUE).replace(/%../g, (c) => c.toLowerCase()),
      'in base64': bytes.toString('base64'),
      'in base64url': bytes.toString('base64url'),
      'echoed into base64': Buffer.from(`${VALUE}\n`).toString('base64'),
      'in wrapped base64': bytes.toString('base64').replace(/.{5}(?=.)/g, '$&\r\n  '),
      'in hex': bytes.toString('hex'),
      'in spaced upper-case hex': bytes.toString('hex').toUpperCase().match(/../g).join(' '),
      'quoted for a shell': VALUE.replace("'", "'\\''"),
      'read as Latin-1': bytes.toString('latin1'),
      'in UTF-16': Buffer.from(VALUE, 'utf16le').toString('latin1').slice(0, -1),
      'cut short': VALUE.slice(0, 14),
    }),
  )('takes out a value %s', (_name, spelling) => {
    expect(redactor.redact(`( ${spelling} )`)).toBe('( [redacted] )');
  });

  it.each(['', 'a', 'ab'])('takes a short value out of a base64 blob after "%s"', (before) => {
    const blob = Buffer.from(`${before}user:hunter42, and more`).toString('base64');
    expect(redactorOf('hunter42').redact(blob)).toMatch(/^.{6,10}\[redacted\].{12,18}$/);
  });

  it('leaves short runs, and runs of hardly any distinct characters', () => {
    const text = `${drawn(30).slice(0, 11)} ${'-'.repeat(20)}`;
    expect(redactorOf(`${'-'.repeat(30)}=${drawn(30)}`).redact(text)).toBe(text);
  });

  it('takes out a value that holds another whole, and never works on its own marker', () => {
    const once = redactorOf('red', 'red-and-more', '[').redact('red-and-more, red, [.');
    expect(once).toBe('[redacted], [redacted], [redacted].');
  });

  it('is empty until it has a value that is not blank', () => {
    expect([redactorOf('', ' \n').isEmpty, redactorOf('a').isEmpty]).toEqual([true, false]);
  });

  it('never splits a surrogate pair', () => {
    expect(redactorOf(`${drawn(20)}😀`).redact(`${drawn(20)}😁`)).toBe('[redacted]');
  });

  it('takes a value out of each part that it is spread over, and keeps their indentation', () => {
    const lines = privateKey().split('\n');
    expect(
      redactorOf(privateKey()).redactParts(['key: |', ...lines.map((line) => `  ${line}\r`)]),
    ).toEqual(['key: |', ...Array(12).fill('  [redacted]\r'), '  \r']);
  });

  it('takes out a large value, and its cut-off encoding but for a few letters', () => {
    const value = drawn(64 * 1024);
    const large = redactorOf(value);
    expect(large.redact(btoa(value))).toMatch(/^\[redacted\].?=*$/);
    expect(large.redact(value.slice(1001, 1013))).toBe('[redacted]');
    expect(large.redact(btoa(value).slice(1001, 2002))).toMatch(/^.{0,11}\[redacted\].{0,11}$/);
  });

  it('gets through repetitive text with repetitive values', () => {
    const text = 'Q'.repeat(2 ** 20);
    expect(redactorOf(`x${'Q'.repeat(30_000)}`).redact(text)).toBe(text);
    expect(redactorOf('Q'.repeat(30_000)).redact(text)).toBe('[redacted]');
  });

  it('leaves no value outside its markers, and changes nothing the second time', async () => {
    const unit = fc.constantFrom('a', 'red', '[', 'd]', ' ', '\n', '😀', 'xyz123');
    const text = fc.string({ unit, maxLength: 8 });
    const texts = fc.array(text, { maxLength: 4 });
    const holds = (values, others) => {
      const redactor = redactorOf(...values);
      const parts = redactor.redactParts([...others, others.join(values.join('a')), ...values]);
      expect(redactor.redactParts(parts)).toEqual(parts);
      for (const left of parts.flatMap((part) => part.split('[redacted]'))) {
        expect(values.filter((value) => value.trim() && left.includes(value.trim()))).toEqual([]);
        expect(left.isWellFormed()).toBe(true);
      }
    };
    await fc.assert(fc.property(texts, texts, holds), SEEDED);
  });

  it('takes out any run of twelve characters', () => {
    const value = drawn(200);
    const whole = redactorOf(value);
    for (let at = 0; at <= 188; at++) {
      expect(whole.redact(`(${value.slice(at, at + 12)})`)).toBe('([redacted])');
    }
  });
});

import { createHash } from 'node:crypto';
import { Redactor } from '../../../../containers/arm/secrets/redactor.ts';

/** Letters and digits that look random, and are the same for the same seed. */
export function drawn(length, seed = '') {
  const hash = createHash('shake256', { outputLength: length + 64 }).update(`${length} ${seed}`);
  return hash.digest('base64').replace(/\W/g, '').slice(0, length);
}

export function privateKey(seed = '', type = 'RSA ') {
  const edge = (word) => `-----${word} ${type}PRIVATE ${'KEY'}-----`;
  return `${[edge('BEGIN'), ...drawn(640, seed).match(/.{64}/g), edge('END')].join('\n')}\n`;
}

export function redactorOf(...values) {
  const redactor = new Redactor();
  redactor.add(values);
  return redactor;
}

export function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

import { createHash, createPrivateKey, sign } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { Unauthenticated } from '../../../../lib/domain/errors.ts';
import { requireKey } from '../../../../lib/domain/identities/schema.ts';
import { readFields } from '../../../../lib/domain/repositories/ssh/key-format.ts';
import { sshSignerOf } from '../../../../lib/domain/sign-in/ssh-signature.ts';
import { makeSshKey } from '../../../support/git/ssh-keys.ts';
import { sshSign } from '../../../support/key-holders.ts';

const NONCE = 'a-nonce';
const KEYS = {
  ed25519: makeSshKey(),
  rsa: makeSshKey('-t rsa -b 2048 -m PEM'),
  p256: makeSshKey('-t ecdsa -b 256'),
  p384: makeSshKey('-t ecdsa -b 384'),
  p521: makeSshKey('-t ecdsa -b 521'),
};

const bytesOf = (signature) => Buffer.from(signature.replace(/-----.*-----/g, ''), 'base64');
const armour = (bytes) =>
  `-----BEGIN SSH SIGNATURE-----\n${bytes.toString('base64')}\n-----END SSH SIGNATURE-----\n`;
const wire = (...fields) =>
  Buffer.concat(
    fields
      .map((field) => Buffer.from(field))
      .flatMap((field) => [Buffer.from(field.length.toString(16).padStart(8, '0'), 'hex'), field]),
  );
const blobOf = (key) => Buffer.from(key.publicKey.split(' ')[1], 'base64');

/** What ssh-keygen would write, if it could be made to use these hashes. */
function rsaSignature(algorithm, keyHash, messageHash) {
  const digest = createHash(messageHash).update(NONCE).digest();
  const signed = Buffer.concat([Buffer.from('SSHSIG'), wire('eve-auth', '', messageHash, digest)]);
  const value = wire(algorithm, sign(keyHash, signed, createPrivateKey(KEYS.rsa.privateKey)));
  const fields = wire(blobOf(KEYS.rsa), 'eve-auth', '', messageHash, value);
  return armour(Buffer.concat([Buffer.from('SSHSIG\0\0\0\x01'), fields]));
}

describe.each(Object.entries(KEYS))(
  'a signature by ssh-keygen with a key of the kind %s',
  (_, key) => {
    const signature = sshSign(key, NONCE);

    it('gives the fingerprint that ssh-keygen prints, and so does its public key', () => {
      const expected = { provider: 'github_ssh', fingerprint: key.fingerprint };
      expect(sshSignerOf(signature, NONCE)).toEqual(expected);
      expect(sshSignerOf(signature.replaceAll('\n', '\r\n'), NONCE)).toEqual(expected);
      expect(requireKey('key', key.publicKey)).toEqual(expected);
    });

    it('does not hold for another nonce', () => {
      expect(() => sshSignerOf(signature, `${NONCE}\n`)).toThrow('is not of this nonce');
    });

    it('is refused, and breaks nothing, wherever it is changed or cut short', () => {
      const bytes = bytesOf(signature);
      for (let at = 0; at < bytes.length; at += 3) {
        const changed = Buffer.from(bytes);
        changed[at] ^= 1;
        for (const wrong of [changed, bytes.subarray(0, at)]) {
          expect(() => sshSignerOf(armour(wrong), NONCE), `byte ${at}`).toThrow(Unauthenticated);
        }
      }
    });
  },
);

describe('an SSH signature', () => {
  it('holds whatever the length of its ECDSA numbers', () => {
    // Half of P-521's numbers start with a zero byte, which SSH leaves out.
    for (const nonce of 'abcdef') {
      expect(sshSignerOf(sshSign(KEYS.p521, nonce), nonce).fingerprint).toBe(KEYS.p521.fingerprint);
    }
  });

  it('is refused if it was made for another purpose', () => {
    expect(() => sshSignerOf(sshSign(KEYS.ed25519, NONCE, '-n git'), NONCE)).toThrow('-n eve-auth');
  });

  it('may use SHA-256, and never SHA-1', () => {
    expect(sshSignerOf(rsaSignature('rsa-sha2-256', 'sha256', 'sha256'), NONCE)).toBeDefined();
    for (const hashes of [
      ['ssh-rsa', 'sha1', 'sha512'],
      ['rsa-sha2-512', 'sha512', 'sha1'],
    ]) {
      expect(() => sshSignerOf(rsaSignature(...hashes), NONCE)).toThrow('SHA-256 or SHA-512');
    }
  });

  it('is refused from a short RSA key, which cannot be registered either', () => {
    const short = makeSshKey('-t rsa -b 1024');
    expect(() => sshSignerOf(sshSign(short, NONCE), NONCE)).toThrow('2048 bits or more');
    expect(() => requireKey('key', short.publicKey)).toThrow('2048 bits or more');
  });

  it("is refused if it names another's key", () => {
    const bytes = bytesOf(sshSign(makeSshKey(), NONCE));
    const [, ...rest] = readFields(bytes.subarray(10)).fields;
    const forged = Buffer.concat([bytes.subarray(0, 10), wire(blobOf(KEYS.ed25519), ...rest)]);
    expect(() => sshSignerOf(armour(forged), NONCE)).toThrow('is not of this nonce');
  });
});

describe('a public key', () => {
  const { publicKey, privateKey } = KEYS.ed25519;
  it.each([
    ['a private key', privateKey],
    ['two keys', `${publicKey}\n${publicKey}`],
    ['a key under the name of another type', publicKey.replace('ssh-ed25519', 'ssh-rsa')],
    ['a key that is cut short', publicKey.slice(0, 60)],
    ['a key of the wrong length', `ssh-ed25519 ${wire('ssh-ed25519', 'x').toString('base64')}`],
    ['an RSA key of nothing', `ssh-rsa ${wire('ssh-rsa', '', '').toString('base64')}`],
  ])('is not %s, and the error repeats none of it', (_, text) => {
    expect(() => requireKey('key', text)).toThrow(
      /^key: must be the line in the .pub file[^\n]*digits$/,
    );
  });
});

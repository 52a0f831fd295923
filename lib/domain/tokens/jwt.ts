import { createLocalJWKSet, errors, jwtVerify, SignJWT } from 'jose';
import type { Context } from '../context.ts';
import { Unauthenticated } from '../errors.ts';
import { SECOND } from '../time.ts';
import { Claims } from './claims.ts';
import { ALGORITHM, publicKeys, signingKey } from './signing-keys.ts';

const ISSUER = 'cirrata';

/** A JSON object in base64, and two more parts. No key and no arm's token has this form. */
export function looksSigned(token: string): boolean {
  return /^ey[\w-]*\.[\w-]*\.[\w-]*$/.test(token);
}

export function secondsAfter(context: Context, milliseconds: number): number {
  return Math.floor((Date.parse(context.now()) + milliseconds) / SECOND);
}

export async function signToken(context: Context, claims: Claims): Promise<string> {
  const { kid, key } = await signingKey(context);
  return await new SignJWT(claims)
    .setProtectedHeader({ alg: ALGORITHM, typ: 'JWT', kid })
    .setIssuer(ISSUER)
    .setIssuedAt(secondsAfter(context, 0))
    .sign(key);
}

/** The keys are read each time, so that one that is retired stops working at once. */
export async function verifyToken(context: Context, token: string): Promise<Claims> {
  const keys = createLocalJWKSet(await publicKeys(context));
  const expected = { algorithms: [ALGORITHM], issuer: ISSUER };
  try {
    const currentDate = new Date(context.now());
    return Claims.parse((await jwtVerify(token, keys, { ...expected, currentDate })).payload);
  } catch (error) {
    if (!(error instanceof errors.JOSEError)) throw error;
    throw new Unauthenticated(
      `${problemOf(error)} Sign in again with \`cirrata auth login\`, or get a new one.`,
    );
  }
}

function problemOf(error: errors.JOSEError): string {
  if (error instanceof errors.JWTExpired) return 'This token has expired.';
  return error instanceof errors.JWKSNoMatchingKey
    ? "This token's key has been retired, or is another deployment's."
    : 'This token is not valid here.';
}

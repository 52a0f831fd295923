/** A delivery as it comes over the wire. */
import { createHmac, timingSafeEqual } from 'node:crypto';
import { InvalidInput } from '../../errors.ts';
import { describeIssues } from '../../input/issues.ts';
import { type EventName, Happening, PAYLOADS } from './payloads.ts';

export interface Delivery {
  /** From `X-GitHub-Event`. */
  name: string;
  signature: string | undefined;
  body: Buffer;
}

export function isSignedWith(secret: string, { signature = '', body }: Delivery): boolean {
  const given = /^sha256=([0-9a-f]{64})$/i.exec(signature)?.[1];
  const expected = createHmac('sha256', secret).update(body).digest();
  return given !== undefined && timingSafeEqual(Buffer.from(given, 'hex'), expected);
}

/** A webhook sends JSON, or a form that has it in one field. The header that says which is unsigned. */
export function jsonOf({ body }: Delivery): string {
  const text = body.toString();
  return text.startsWith('payload=') ? (new URLSearchParams(text).get('payload') ?? '') : text;
}

export function isTaken(name: string): name is EventName {
  return Object.hasOwn(PAYLOADS, name);
}

export function readHappening(name: EventName, json: string): Happening {
  const happening = Happening.safeParse({ name, payload: parsed(json) });
  if (happening.success) return happening.data;
  throw new InvalidInput(`This is not GitHub's ${name} event. ${describeIssues(happening.error)}`);
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new InvalidInput('body: must be JSON, or a form with JSON in its field `payload`');
  }
}

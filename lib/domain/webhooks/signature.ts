/** Signs as https://www.standardwebhooks.com describes, so that its libraries can verify. */
import { createHmac, randomBytes } from 'node:crypto';
import { z } from 'zod';
import { SECOND } from '../time.ts';

const PREFIX = 'whsec_';
/** As long as the hash. */
const NEW_KEY_BYTES = 32;

export const WebhookSecret = z
  .string()
  .min(16, 'must be at least 16 characters')
  .max(256, 'must be at most 256 characters')
  .regex(/^[ -~]*$/, 'must be one line of printable ASCII')
  .refine(
    (secret) =>
      !secret.startsWith(PREFIX) || z.base64().safeParse(secret.slice(PREFIX.length)).success,
    `must go on in base64 if it starts with ${PREFIX}`,
  );

export function newWebhookSecret(): string {
  return PREFIX + randomBytes(NEW_KEY_BYTES).toString('base64');
}

interface Message {
  id: string;
  time: string;
  body: string;
}

export function signedHeaders(secret: string, { id, time, body }: Message): Record<string, string> {
  const timestamp = String(Math.floor(Date.parse(time) / SECOND));
  const key = secret.startsWith(PREFIX)
    ? Buffer.from(secret.slice(PREFIX.length), 'base64')
    : secret;
  const digest = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': `v1,${digest}` };
}

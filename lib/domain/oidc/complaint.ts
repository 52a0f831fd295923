/** Puts what went wrong at the provider into words for a person and the audit log. */
import { z } from 'zod';
import { messageOf } from '../errors.ts';
import { shorten } from '../texts/schema.ts';

const LONGEST_COMPLAINT = 400;
/** Anything shorter is no secret, and may be part of any word. */
const SHORTEST_HIDDEN = 8;

const OAuthError = z.object({ error: z.string(), error_description: z.string().optional() });
const Challenged = z.object({
  cause: z.tuple([z.object({ parameters: OAuthError })], z.unknown()),
});
const WrongIssuer = z.object({
  cause: z.object({ attribute: z.literal('issuer'), body: z.object({ issuer: z.string() }) }),
});

/** `secrets` are what the provider was sent, which it may repeat. */
export function complaintIn(failure: unknown, secrets: string[] = []): string {
  const text = secrets
    .filter((secret) => secret.length >= SHORTEST_HIDDEN)
    .reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), describe(failure));
  const line = text.toWellFormed().replace(/[\p{Cc}\p{Cf}]+/gu, ' ');
  return shorten(line, LONGEST_COMPLAINT).replace(/[.\s]$/, '');
}

function describe(failure: unknown): string {
  const told =
    OAuthError.safeParse(failure).data ?? Challenged.safeParse(failure).data?.cause[0].parameters;
  if (told)
    return told.error_description ? `${told.error} (${told.error_description})` : told.error;
  const other = WrongIssuer.safeParse(failure).data?.cause.body.issuer;
  if (other) return `it calls itself ${other}`;

  // The library's own message is general. Causes below the first may quote an answer's body.
  const cause = failure instanceof Error ? failure.cause : undefined;
  if (cause instanceof Response) {
    return `it answered with the status ${cause.status}, and not with the JSON that was expected`;
  }
  return messageOf(cause instanceof Error ? cause : failure);
}

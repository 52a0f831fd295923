import type { IncomingMessage, ServerResponse } from 'node:http';
import { ApiError } from '../../../lib/client/api-client.ts';
import { messageOf, Refusal, Unauthenticated } from '../../../lib/domain/errors.ts';

/** Answers in the shape of the API's own errors. */
export function refuse(request: IncomingMessage, response: ServerResponse, error: unknown): void {
  // An answer that breaks off must break off for the caller too.
  if (response.headersSent) {
    response.destroy();
    return;
  }
  // The rest is read, or a caller that is still sending would never see why.
  request.resume();
  const { status, code, message } = answerTo(error);
  response.writeHead(status, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ code, message }));
}

function answerTo(error: unknown): { status: number; code: string; message: string } {
  if (error instanceof Refusal) return error;
  // Only the request for a token throws this.
  if (error instanceof ApiError && !error.isTransient) {
    return new Unauthenticated("This job's attempt has ended.");
  }
  const cause = messageOf(error instanceof TypeError && error.cause ? error.cause : error);
  const message = `The API did not answer (${cause}). Try again.`;
  return { status: 502, code: 'bad_gateway', message };
}

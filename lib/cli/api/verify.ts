import { ApiError, createApiClient } from '../../client/api-client.ts';
import type { VerifiedToken } from '../../domain/tokens/session-schema.ts';
import type { Address } from './connect.ts';

/** Whose the token is. Null if the server does not accept it. */
export async function holderOf({ url, token }: Address): Promise<VerifiedToken | null> {
  try {
    return await (await createApiClient(url, token).auth.token.verify.$get()).json();
  } catch (error) {
    if (error instanceof ApiError && error.code === 'unauthenticated') return null;
    throw error;
  }
}

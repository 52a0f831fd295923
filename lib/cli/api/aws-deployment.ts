import type { Address } from './connect.ts';

/** The stack's API and its administrator's key, read with the caller's AWS credentials. */
export function readDeployment(_options: { stack?: string; region?: string }): Promise<Address> {
  throw new Error('To be written.');
}

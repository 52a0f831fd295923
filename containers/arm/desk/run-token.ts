import { randomBytes, timingSafeEqual } from 'node:crypto';

/** Such a token opens only one run's loopback servers, so it is worthless once the run has ended. */
export const RUN_TOKEN = /^cirrata-[0-9a-f]{48}$/;

/** Any user of the machine can reach loopback. This tells one run's CLI from the rest. */
export class RunToken {
  readonly text = `cirrata-${randomBytes(24).toString('hex')}`;

  matches(candidate: Buffer): boolean {
    const expected = Buffer.from(this.text);
    return candidate.length === expected.length && timingSafeEqual(candidate, expected);
  }
}

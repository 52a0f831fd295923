import { ADMIN_USER_ID } from '../../../domain/access/actor.ts';
import type { VerifiedToken } from '../../../domain/tokens/session-schema.ts';
import { findAddress } from '../../api/connect.ts';
import { replaceToken } from '../../api/profiles.ts';
import { holderOf } from '../../api/verify.ts';
import type { CommandGroup } from '../../cli.ts';
import { UsageError, WHERE_THE_KEY_IS } from '../../errors.ts';
import { tell } from '../../terminal/output.ts';

export const logoutCommand: CommandGroup = (auth, cli) => {
  auth
    .command('logout')
    .description('end your token and forget it; the profile keeps its address')
    .option('--all', 'end every token of yours, on every machine')
    .action(async ({ all = false }) => {
      const address = await findAddress();
      // If the server does not answer, the token is kept: it is the only way to end it later.
      const holder = await holderOf(address);
      const ended = holder?.type === 'user' && holder.user_id !== ADMIN_USER_ID;
      if (all && !ended) throw new UsageError(`--all: ${whyNotEverywhere(holder)}`);
      if (ended) await (await cli.connect()).auth.logout.$post({ json: { all } });

      const profiles = await replaceToken([address.token], null);
      const outcome = ended
        ? `You are signed out of ${address.url}${all ? ', on every machine' : ''}.`
        : whatBecomesOf(holder);
      cli.show({ url: address.url, ended, profiles }, [
        outcome,
        ...profiles.map((name) => `The profile ${name} now holds only the address.`),
      ]);
      if (holder?.user_id === ADMIN_USER_ID) tell(`To get the key back: ${WHERE_THE_KEY_IS}`);
      if (process.env.CIRRATA_TOKEN) tell('CIRRATA_TOKEN is still set. Unset it.');
    });
};

function whyNotEverywhere(holder: VerifiedToken | null): string {
  return holder === null
    ? 'this token no longer works. Sign in with `cirrata auth login`, and then try again.'
    : `only a user can sign out everywhere. ${whatBecomesOf(holder)}`;
}

/** Of what the server can't sign out of. */
function whatBecomesOf(holder: VerifiedToken | null): string {
  if (holder === null) return 'The token had already stopped working.';
  if (holder.type === 'job') return "A job's token works until its attempt ends.";
  if (holder.type === 'service_principal') {
    return "A service account's token works until `cirrata auth revoke-service-token` ends it.";
  }
  return "The administrator's key works until `cirrata admin rotate-key` replaces it.";
}

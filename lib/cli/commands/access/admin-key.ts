import { ADMIN_USER_ID } from '../../../domain/access/actor.ts';
import { messageOf } from '../../../domain/errors.ts';
import { type Address, findAddress } from '../../api/connect.ts';
import { readSavedProfiles, replaceToken } from '../../api/profiles.ts';
import { holderOf } from '../../api/verify.ts';
import type { CommandGroup } from '../../cli.ts';
import { confirm, YES } from '../../input/confirm.ts';
import { tell } from '../../terminal/output.ts';

export const adminKeyCommand: CommandGroup = (admin, cli) => {
  admin
    .command('rotate-key')
    .description("replace the administrator's key, also in the profiles that hold it")
    .addOption(YES)
    .action(async ({ yes }) => {
      const [address, api] = [await findAddress(), await cli.connect()];
      await confirm(
        yes,
        `This ends the administrator's key of ${address.url} at once, for all who use it.`,
      );
      // Afterwards the server could no longer tell the old key from any other wrong one.
      const old = await copiesOfKey(address);
      const { key } = await (await api.admin.key.rotate.$post()).json();
      const profiles = await saveOrTell(old, key);
      const saved = profiles.map((name) => `The profile ${name} has the new key.`);
      cli.show({ key, profiles }, saved.length > 0 ? saved : [key]);
      tell('The old key no longer works.');
      if (old.some((token) => token === process.env.CIRRATA_TOKEN)) {
        tell('CIRRATA_TOKEN still holds it.');
      }
    });
};

/** The caller may be signed in as a user, while another profile holds the key. */
async function copiesOfKey({ url, token: own }: Address): Promise<string[]> {
  const { profiles } = await readSavedProfiles();
  const saved = profiles.filter((profile) => profile.url === url).map(({ token }) => token);
  const found: string[] = [];
  for (const token of new Set([own, ...saved])) {
    if (token && (await holderOf({ url, token }))?.user_id === ADMIN_USER_ID) found.push(token);
  }
  return found;
}

/** The rotation has happened, so the new key must come out even if it can't be saved. */
async function saveOrTell(old: string[], key: string): Promise<string[]> {
  try {
    return await replaceToken(old, key);
  } catch (error) {
    tell(`The new key was not saved in the profile: ${messageOf(error)}`);
    return [];
  }
}

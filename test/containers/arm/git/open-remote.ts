import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Mirrors } from '../../../../containers/arm/git/mirrors.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

export const LOOPBACK = ['127.0.0.0/8', '::1/128'];

/** Fetches into a new mirror, in a folder whose name ssh would split and expand. */
export async function openRemote(source) {
  const folder = join(tempFolder(), "kim's 100%d mirrors");
  mkdirSync(folder);
  const mirror = await new Mirrors(folder).fetch(
    { project_id: 'proj', credential: null, ssh: null, private_ranges: LOOPBACK, ...source },
    { signal: new AbortController().signal },
  );
  return { mirror, folder };
}

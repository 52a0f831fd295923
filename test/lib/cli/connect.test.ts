import { afterEach, expect, it, vi } from 'vitest';
import { findAddress } from '../../../lib/cli/api/connect.ts';
import { saveProfile } from '../../../lib/cli/api/profiles.ts';
import { tempFolder } from '../../support/temp-folder.ts';

const SAVED = { url: 'http://127.0.0.1:1', token: 'saved' };
const BROKER = 'http://127.0.0.1:2/secret';

async function addressWith(variables) {
  const unset = { CIRRATA_URL: '', CIRRATA_TOKEN: '', EVE_JOB_ID: '', EVE_API_URL: BROKER };
  const all = { ...unset, XDG_CONFIG_HOME: tempFolder(), ...variables };
  for (const [name, value] of Object.entries(all)) vi.stubEnv(name, value);
  await saveProfile({ name: 'saved', ...SAVED });
  return findAddress();
}

afterEach(() => vi.unstubAllEnvs());

it("goes to the broker in a job, with nobody's key", async () => {
  const address = await addressWith({ EVE_JOB_ID: 'sample-1a2b3c4d', CIRRATA_TOKEN: 'own' });
  expect(address).toEqual({ url: BROKER, token: 'added-by-the-broker' });
});

it('goes where CIRRATA_URL says, in a job too', async () => {
  const variables = { EVE_JOB_ID: 'sample-1a2b3c4d', CIRRATA_URL: SAVED.url };
  expect(await addressWith(variables)).toEqual(SAVED);
});

it('takes no notice of EVE_API_URL outside a job', async () => {
  expect(await addressWith({})).toEqual(SAVED);
});

import type { Context } from '../context.ts';
import { CannotRun } from '../errors.ts';
import { HarnessName, MODEL_PROVIDER, type Provider } from '../harnesses/catalog.ts';
import { DEFAULT_SETTINGS, MANIFEST_PATH, type Settings } from '../manifest/schema.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { NO_REPOSITORY_MESSAGE } from '../repositories/names.ts';
import { settingsFor } from '../runs/step-settings.ts';
import { findWanted, type Wanted } from '../secrets/provide.ts';
import { type CredentialRows, findCredential } from '../secrets/resolve.ts';
import { type Keyring, readKeyring } from '../secrets/scopes.ts';
import { lenderOf } from './author.ts';
import type { JobRow } from './schema.ts';

interface HarnessChoice {
  harness: HarnessName;
  model: CredentialRows | null;
}

export interface Needs extends HarnessChoice {
  wanted: Wanted;
}

/**
 * Finds the harness and the secrets that a job needs, reading no value. It throws `CannotRun`,
 * with the remedy, if one is missing: the brain asks first, so that no arm starts in vain.
 */
export async function findNeeds(
  context: Context,
  project: ProjectRow,
  job: JobRow,
  settings: Settings | null,
): Promise<Needs> {
  if (project.repo_url === '') throw new CannotRun(NO_REPOSITORY_MESSAGE);
  let reading: Promise<Keyring> | undefined;
  const keyring = (): Promise<Keyring> => {
    reading ??= readKeyring(context, project, lenderOf(job));
    return reading;
  };
  const then = `then \`cirrata job retry ${job.id}\``;

  const choice = await chooseHarness(keyring, job.harness ?? settings?.harness, then);
  if (choice.model?.refusedBaseUrl) {
    const { key, refusedBaseUrl: url } = choice.model;
    throw new CannotRun(
      `${url.key} is set in the ${url.scope_type} scope, and the ${key.scope_type} scope's ` +
        `${key.key} is never sent there. Set both in one scope, ${then}.`,
    );
  }

  const asker = {
    project,
    settings: settingsFor(job, settings ?? DEFAULT_SETTINGS),
    overrides: job.env_overrides,
  };
  const wanted = await findWanted(context, { ...asker, keyring });
  const [problem] = wanted.problems;
  if (problem) throw new CannotRun(`${problem}, ${then}.`);
  return { ...choice, wanted };
}

async function chooseHarness(
  keyring: () => Promise<Keyring>,
  named: string | null | undefined,
  then: string,
): Promise<HarnessChoice> {
  const candidates = HarnessName.options.filter((name) =>
    named ? name === named : MODEL_PROVIDER[name] !== null,
  );
  if (candidates.length === 0) {
    throw new CannotRun(
      `${MANIFEST_PATH} names the harness "${named}", which this version does not have. ` +
        `Choose one of ${HarnessName.options.join(', ')}, ${then}.`,
    );
  }

  const missing: Provider[] = [];
  for (const harness of candidates) {
    const provider = MODEL_PROVIDER[harness];
    if (provider === null) return { harness, model: null };
    const model = findCredential(await keyring(), provider);
    if (model) return { harness, model };
    missing.push(provider);
  }
  const commands = missing.map(({ keySecret }) => `\`cirrata secrets set ${keySecret}\``);
  const subject = named ? `The ${named} harness has no model key` : 'No model key is set';
  throw new CannotRun(`${subject}. Run ${commands.join(' or ')}, ${then}.`);
}

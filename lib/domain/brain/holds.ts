import { isReached } from '../budgets/caps.ts';
import { readSharedCaps } from '../budgets/read-caps.ts';
import { describeCap } from '../budgets/wording.ts';
import type { Config } from '../config/schema.ts';
import type { Context } from '../context.ts';
import { HarnessName, MODEL_PROVIDER } from '../harnesses/catalog.ts';
import type { Settings } from '../manifest/schema.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { backoffs, keyIdOf } from '../rate-limits/store.ts';
import { readKeyring, winnerOf } from '../secrets/scopes.ts';
import type { Hold } from './schema.ts';

const WITH_MODEL = HarnessName.options.filter((name) => MODEL_PROVIDER[name] !== null);

/** What would refuse a job's first model call, so that no arm is started for it. */
export async function readHolds(
  context: Context,
  project: ProjectRow,
  config: Config,
  settings: Settings | null,
): Promise<Hold[]> {
  const [caps, limited] = await Promise.all([
    readSharedCaps(context, project, config),
    readRateLimits(context, project),
  ]);
  const spent = caps
    .filter(isReached)
    .map((cap) => ({ harnesses: [...WITH_MODEL, null], reason: describeCap(cap), until: null }));
  return [...spent, ...limited].map((hold) => withDefaultHarness(hold, settings?.harness));
}

/** A manifest's harness takes the place of Cirrata's choice. */
function withDefaultHarness(hold: Hold, chosen: string | null | undefined): Hold {
  if (!chosen) return hold;
  const named = hold.harnesses.filter((harness) => harness !== null);
  return { ...hold, harnesses: named.some((one) => one === chosen) ? [...named, null] : named };
}

/** A limit on one user's own key holds that user's jobs only once they have started. */
async function readRateLimits(context: Context, project: ProjectRow): Promise<Hold[]> {
  const now = context.now();
  const current = (await context.table.list(backoffs, {})).filter(({ until }) => until > now);
  if (current.length === 0) return [];
  const keyring = await readKeyring(context, project, null);
  const keys = WITH_MODEL.flatMap((harness) => {
    const key = winnerOf(keyring, MODEL_PROVIDER[harness]?.keySecret ?? '');
    return key ? [{ harness, key }] : [];
  });
  return keys.flatMap(({ harness, key }, index): Hold[] => {
    const until = current.find(({ key_id }) => key_id === keyIdOf(key))?.until;
    const reason = `The provider limits the rate of ${key.key}. Its jobs wait until ${until}.`;
    // A job that names no harness gets the first that has a key.
    return until ? [{ harnesses: index === 0 ? [harness, null] : [harness], reason, until }] : [];
  });
}

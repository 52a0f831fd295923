import type { JobRow } from '../jobs/schema.ts';
import type { Settings } from '../manifest/schema.ts';
import { withoutSecrets } from './expand.ts';

/** The manifest's settings as they hold for one job: its run has an environment, and a fork no secret. */
export function settingsFor({ chain }: JobRow, settings: Settings): Settings {
  const placed = { ...settings, env_name: chain?.env_name ?? settings.env_name };
  if (!chain?.is_foreign) return placed;
  return { ...placed, required_secrets: [], env_overrides: withoutSecrets(settings.env_overrides) };
}

import { MANIFEST_PATH, type Settings } from '../../../lib/domain/manifest/schema.ts';
import { isPlanFile } from '../../../lib/domain/plan-files/find.ts';
import { INBOX_PATH } from '../../../lib/domain/plan-files/inbox.ts';
import { DEV_SECRETS_PATH } from '../../../lib/domain/secrets/schema.ts';

/** A file whose lines become jobs. */
export function isListFile(path: string, settings: Settings): boolean {
  return path === INBOX_PATH || isPlanFile(path, settings.plans);
}

/**
 * What agents do, and how it is checked, is read from these. An agent can't loosen its own rules:
 * only with a person's consent does its change to one reach the project's branch.
 */
export function ruleFilesAmong(paths: string[], settings: Settings): string[] {
  return paths.filter(
    (path) => [MANIFEST_PATH, DEV_SECRETS_PATH].includes(path) || isListFile(path, settings),
  );
}

/** A request for a job, with `x-eve.defaults` merged in field by field. What it says itself wins. */
import { InvalidInput } from '../errors.ts';
import type { JobDefaults } from '../manifest/schema.ts';
import { contradictionsIn, withGitDefaults } from './git-policy.ts';
import { type AskedJob, type CreateJob, KEY_RULE } from './requests.ts';

type Defaulted = 'hints' | 'git' | 'workspace';
type Asked = Pick<AskedJob, Defaulted>;

/** What still does not go together once the defaults are in. */
export function settingProblems(
  asked: Asked,
  defaults: JobDefaults,
): { field: string; message: string }[] {
  const { git, workspace } = merged(asked, defaults);
  const hasStrayKey = workspace?.key !== undefined && workspace.mode !== 'session';
  return [
    ...(git ? contradictionsIn(git) : []).map(({ field, message }) => ({
      field: `git.${field}`,
      message,
    })),
    ...(hasStrayKey ? [{ field: 'workspace.key', message: KEY_RULE }] : []),
  ];
}

export function withDefaults<Request extends Asked>(
  request: Request,
  defaults: JobDefaults,
): Omit<Request, Defaulted> & Pick<CreateJob, Defaulted> {
  const problems = settingProblems(request, defaults);
  if (problems.length === 0) return { ...request, ...merged(request, defaults) };
  throw new InvalidInput(problems.map(({ field, message }) => `${field}: ${message}`).join('; '));
}

/** A field that neither sets stays out, so that a job's child can inherit it. */
function merged(asked: Asked, defaults: JobDefaults): Pick<CreateJob, Defaulted> {
  const has = (field: Defaulted): boolean =>
    asked[field] !== undefined || Object.keys(defaults[field]).length > 0;
  return {
    ...(has('hints') && { hints: { ...defaults.hints, ...asked.hints } }),
    ...(has('git') && { git: withGitDefaults(defaults.git, asked.git) }),
    ...(has('workspace') && { workspace: workspaceOf(asked.workspace ?? {}, defaults.workspace) }),
  };
}

function workspaceOf(
  asked: JobDefaults['workspace'],
  defaults: JobDefaults['workspace'],
): CreateJob['workspace'] {
  const mode = asked.mode ?? defaults.mode ?? 'job';
  const key = asked.key ?? (mode === 'session' ? defaults.key : undefined);
  return key === undefined ? { mode } : { mode, key };
}

import { contradictionsIn, type GitChoices, GitPolicy } from '../jobs/git-policy.ts';
import type { Findings, Path } from './findings.ts';
import { gitOf, harnessOf, hintsOf } from './job-fields.ts';
import { namedSecrets } from './named-secrets.ts';
import { DEFAULT_SETTINGS, type Settings } from './schema.ts';
import { CirrataSection } from './syntax/cirrata.ts';
import { EveSection } from './syntax/manifest.ts';

/** The spelling of Eve's section that counts. */
export function eveKeyOf(content: Record<string, unknown>): string {
  return content['x-eve'] ? 'x-eve' : 'x_eve';
}

/** A section with an error, which `checkFields` has reported, counts as empty. */
export function settingsIn(content: Record<string, unknown>, findings: Findings): Settings {
  if (content['x-eve'] && content.x_eve) {
    findings.warn(['x_eve'], 'has no effect beside x-eve', 'Move its fields to x-eve.');
  }
  const ours = CirrataSection.safeParse(content['x-cirrata']).data;
  const { defaults = {}, requires } = EveSection.safeParse(content[eveKeyOf(content)]).data ?? {};
  const path = [eveKeyOf(content), 'defaults'];
  const { harness, options } = harnessOf(defaults, path, findings);
  const { permission_policy, ...hints } = hintsOf(defaults, path, findings);
  const { workspace = {} } = defaults;
  const git = gitOf(defaults, path, findings) ?? {};
  checkGit(git, [...path, 'git'], findings);
  if (workspace.key !== undefined && workspace.mode !== 'session') {
    const message = 'is supported only with workspace.mode session';
    findings.error([...path, 'workspace', 'key'], message, 'Set that mode, or remove the key.');
  }
  return {
    max_arms: ours?.max_arms ?? DEFAULT_SETTINGS.max_arms,
    verify: ours?.verify ?? null,
    land_branch: ours?.land?.branch ?? DEFAULT_SETTINGS.land_branch,
    plans: ours?.plans ?? [],
    claims: {
      mode: ours?.claims?.mode ?? DEFAULT_SETTINGS.claims.mode,
      shared: ours?.claims?.shared ?? [],
    },
    phase_end: ours?.phase_end ?? DEFAULT_SETTINGS.phase_end,
    harness: harness ?? null,
    harness_options: options,
    guard: ours?.guard ?? DEFAULT_SETTINGS.guard,
    network_allow: ours?.network?.allow ?? [],
    permission_policy: permission_policy ?? null,
    env_name: defaults.env ?? null,
    env_overrides: defaults.env_overrides ?? {},
    required_secrets: requires?.secrets ?? [],
    named_secrets: [...namedSecrets(content).keys()].sort(),
    job_defaults: { hints, git, workspace },
  };
}

/** Of defaults, which a job or a step may complete. */
export function checkGit(git: GitChoices, path: Path, findings: Findings): void {
  for (const { field, other, message } of contradictionsIn(GitPolicy.parse(git))) {
    if (git[field] === undefined || git[other] === undefined) continue;
    findings.error([...path, field], message, `Change it, or git.${other}.`);
  }
}

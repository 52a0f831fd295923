/** What the several spellings of a job's settings come to, in the defaults, a flow or a step. */
import { HarnessName, type HarnessOptions } from '../harnesses/catalog.ts';
import type { GitChoices } from '../jobs/git-policy.ts';
import type { JobRow } from '../jobs/schema.ts';
import type { Findings, Path } from './findings.ts';
import { chooseFrom } from './lookalike.ts';
import type { Hints, JobSyntax } from './syntax/jobs.ts';

const WORKER_TYPES = ['default', 'default-worker'];

export interface HarnessChoice {
  harness?: string;
  options: HarnessOptions;
}

/** Without the fields that are not set, so that it can be spread over another. */
export function given<Fields extends object>(fields: Fields): Partial<Fields> {
  const copy: Partial<Fields> = { ...fields };
  for (const key in copy) if (copy[key] === undefined) delete copy[key];
  return copy;
}

/** `harness_preference` wins over the older spellings. */
export function harnessOf(
  written: JobSyntax & HarnessOptions,
  path: Path,
  findings: Findings,
): HarnessChoice {
  const { harness_preference: preference, harness_options } = written;
  const harness = preference?.harness ?? written.harness;
  if (harness !== undefined && !HarnessName.safeParse(harness).success) {
    findings.warn(
      [...path, ...(preference?.harness ? ['harness_preference'] : []), 'harness'],
      `this version has no harness "${harness}", so a job that takes it fails`,
      chooseFrom(harness, HarnessName.options),
    );
  }
  const { model, reasoning_effort } = { ...written, ...harness_options, ...preference?.options };
  return { harness, options: given({ model, reasoning_effort }) };
}

/** `written` may give a time limit and caps beside `hints`, and those win. */
export function hintsOf(
  written: JobSyntax & Pick<Hints, 'timeout' | 'timeout_seconds' | 'max_cost' | 'max_tokens'>,
  path: Path,
  findings: Findings,
): JobRow['hints'] {
  const { hints = {} } = written;
  if (hints.worker_type !== undefined && !WORKER_TYPES.includes(hints.worker_type)) {
    findings.noEffect([...path, 'hints', 'worker_type'], 'other worker types');
  }
  return given({
    permission_policy: hints.permission_policy,
    timeout_seconds: timeoutOf(written) ?? timeoutOf(hints),
    max_cost: written.max_cost ?? hints.max_cost,
    max_tokens: written.max_tokens ?? hints.max_tokens,
  });
}

export function timeoutOf(written: Pick<Hints, 'timeout' | 'timeout_seconds'>): number | undefined {
  return written.timeout ?? written.timeout_seconds;
}

export function gitOf({ git }: JobSyntax, path: Path, findings: Findings): GitChoices | undefined {
  if (!git) return undefined;
  const { ref_policy, ...others } = git;
  if (ref_policy !== 'env') return given({ ...others, ref_policy });
  findings.noEffect([...path, 'git', 'ref_policy'], 'starting from what an environment runs');
  return others;
}

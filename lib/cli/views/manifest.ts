import type { ManifestVerdict, ManifestView } from '../../domain/manifest/requests.ts';
import { fields } from '../terminal/table.ts';
import { counted, type Line, styled } from '../terminal/text.ts';

const SHORT_HASH = 12;

/** The errors come last, where they are seen. */
export function verdictLines(file: string, verdict: ManifestVerdict): Line[] {
  const { valid, errors, warnings, unknown_fields } = verdict;
  const unknown = `Not known, and kept to no effect: ${unknown_fields.join(', ')}.`;
  const count = warnings.length > 0 ? `, with ${counted(warnings.length, 'warning')}` : '';
  return [
    ...(unknown_fields.length > 0 ? [unknown] : []),
    ...warnings.map(warningLine),
    ...errors.map((error): Line => [styled('red', 'error: '), error]),
    ...(valid ? [`${file} is valid${count}.`] : []),
  ];
}

export function manifestDetails(
  manifest: Omit<ManifestView, 'parsed_defaults' | 'parsed_agents' | 'services'>,
): Line[] {
  const { source, branch, git_sha, head_problem } = manifest;
  const commit = `${branch ?? 'the branch'} at ${git_sha?.slice(0, SHORT_HASH)}`;
  return [
    ...fields({
      Manifest: manifest.manifest_hash.slice(0, SHORT_HASH),
      From: source === 'branch' ? commit : "the API, until the branch's manifest changes",
      Since: manifest.created_at,
      Pipelines: manifest.pipelines.join(', '),
      Workflows: manifest.workflows.join(', '),
      Environments: Object.keys(manifest.environments ?? {}).join(', '),
      'Not in force': head_problem && styled('red', head_problem),
    }),
    ...manifest.warnings.map(warningLine),
  ];
}

function warningLine(warning: string): Line {
  return [styled('yellow', 'warning: '), warning];
}

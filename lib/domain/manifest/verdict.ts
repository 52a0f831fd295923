import { isMapping } from '../input/yaml-content.ts';
import type { SecretValidation } from '../secrets/validation.ts';
import type { Checked, Manifest } from './check.ts';
import { describeFinding } from './findings.ts';
import { namedSecrets } from './named-secrets.ts';
import type { ManifestVerdict, ManifestView } from './requests.ts';
import { eveKeyOf } from './settings.ts';
import { fieldsOf } from './syntax/flows.ts';

export function verdictOn({ manifest, findings }: Checked): ManifestVerdict {
  const errors = findings.of('error', 'idle error');
  const warnings = findings.of('warning', 'no effect');
  const more = findings.leftOut > 0 ? [`${findings.leftOut} more findings are left out.`] : [];
  const { parsed_defaults, parsed_agents } = sectionsOf(manifest?.content ?? {});
  return {
    valid: errors.length === 0,
    ...(manifest && { manifest_hash: manifest.hash, parsed_defaults, parsed_agents }),
    errors: errors.map(describeFinding),
    warnings: [...warnings.map(describeFinding), ...more],
    findings: [
      ...errors.map((finding) => ({ severity: 'error' as const, ...finding })),
      ...warnings.map((finding) => ({ severity: 'warning' as const, ...finding })),
    ],
    unknown_fields: findings.of('unknown').map(({ field }) => field),
  };
}

/** The verdict, once the secrets that the manifest names have been looked for. */
export function withSecrets(
  checked: Checked,
  { missing, warnings }: SecretValidation,
  isStrict: boolean,
): ManifestVerdict {
  const places = namedSecrets(checked.manifest?.content);
  for (const { key, hints, suggestion } of missing) {
    const remedy = `${suggestion ? `Did you mean ${suggestion}? If not, run` : 'Run'} \`${hints[0]}\`.`;
    const severity = isStrict ? 'error' : 'warning';
    checked.findings.add(severity, places.get(key) ?? [], `the secret ${key} is not set`, remedy);
  }
  const verdict = verdictOn(checked);
  return {
    ...verdict,
    warnings: [...verdict.warnings, ...warnings],
    secret_validation: { missing },
  };
}

/** As they were written. */
export function sectionsOf(
  content: Manifest['content'],
): Pick<ManifestView, 'parsed_defaults' | 'parsed_agents' | 'services' | 'environments'> {
  const eve = fieldsOf(content[eveKeyOf(content)]);
  const mapOrNull = (value: unknown): Manifest['content'] | null =>
    isMapping(value) ? value : null;
  return {
    parsed_defaults: mapOrNull(eve.defaults),
    parsed_agents: mapOrNull(eve.agents),
    services: mapOrNull(content.services ?? content.components),
    environments: mapOrNull(content.environments),
  };
}

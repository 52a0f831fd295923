import { z } from 'zod';
import { ClaimPath } from '../claims/paths.ts';
import { PermissionPolicy } from '../guard/schema.ts';
import { GuardSection } from '../guard/settings.ts';
import { HarnessOptions } from '../harnesses/catalog.ts';
import { singleLine, textUpTo } from '../input/fields.ts';
import { readYaml } from '../input/yaml.ts';
import { EnvOverrides } from '../jobs/environment.ts';
import { HostPattern } from '../network/hosts.ts';
import { BranchName } from '../repositories/names.ts';
import { SecretKey } from '../secrets/schema.ts';
import { namedSecrets } from './named-secrets.ts';
import { ClaimMode, DEFAULT_SETTINGS, MANIFEST_PATH, type Settings } from './schema.ts';

export const LARGEST_MANIFEST_BYTES = 1024 * 1024;
/** A brain cycle reads this many jobs at most. */
const MOST_ARMS = 1000;
const MOST_PATTERNS = 100;
const ARMS_RULE = `must be a whole number from 1 to ${MOST_ARMS}`;

const DefaultHints = z.looseObject({ permission_policy: PermissionPolicy.nullish() });

const Defaults = z.looseObject({
  harness: singleLine(100).nullish(),
  harness_options: z.looseObject(HarnessOptions.shape).nullish(),
  hints: DefaultHints.nullish(),
  env: singleLine(100).nullish(),
  env_overrides: z.preprocess(scalarsAsText, EnvOverrides).nullish(),
});

const Requires = z.looseObject({ secrets: listOf(SecretKey) });

const EveSection = z.looseObject({ defaults: Defaults.nullish(), requires: Requires.nullish() });

/** YAML reads `PORT: 8080` as a number, and `CI: true` as a boolean. */
function scalarsAsText(variables: unknown): unknown {
  if (typeof variables !== 'object' || variables === null || Array.isArray(variables))
    return variables;
  const asText = (value: unknown): unknown => (typeof value === 'object' ? value : String(value));
  return Object.fromEntries(
    Object.entries(variables).map(([name, value]) => [name, asText(value)]),
  );
}

/** One entry may stand by itself, without the brackets. */
function listOf(entry: z.ZodType<string>): z.ZodType<string[] | null | undefined> {
  const list = z.array(entry).max(MOST_PATTERNS, `must have at most ${MOST_PATTERNS} entries`);
  return z.preprocess((value) => (typeof value === 'string' ? [value] : value), list).nullish();
}

const PhaseEndJob = z
  .union(
    [z.boolean(), textUpTo(16 * 1024, '16 KB').regex(/\S/)],
    "must be true, false or the job's text, of at most 16 KB",
  )
  .default(false);

// Strict, since a misspelt `verify` would otherwise land work that nothing has checked.
const CirrataSection = z.strictObject({
  max_arms: z
    .preprocess(
      (value) => (typeof value === 'string' ? Number(value) : value),
      z.int(ARMS_RULE).min(1, ARMS_RULE).max(MOST_ARMS, ARMS_RULE),
    )
    .optional(),
  // YAML reads the commands `true` and `false` as booleans.
  verify: z
    .preprocess(
      (value) => (typeof value === 'boolean' ? String(value) : value),
      textUpTo(16 * 1024, '16 KB').regex(/\S/, 'must not be empty'),
    )
    .optional(),
  land: z.strictObject({ branch: BranchName.optional() }).nullish(),
  plans: listOf(singleLine(300)),
  claims: z.strictObject({ mode: ClaimMode.optional(), shared: listOf(ClaimPath) }).nullish(),
  phase_end: z.strictObject({ verification: PhaseEndJob, documentation: PhaseEndJob }).nullish(),
  network: z.strictObject({ allow: listOf(HostPattern) }).nullish(),
  guard: GuardSection.nullish(),
});

const Sections = z.looseObject({
  'x-cirrata': CirrataSection.nullish(),
  'x-eve': EveSection.nullish(),
  x_eve: EveSection.nullish(),
});

/** Other top-level keys are only reported. These would be too, and work would land unchecked. */
const NEAR_MISSES = [
  { letters: /^x?cir+at+a$/, message: 'must be spelt x-cirrata' },
  { letters: /^verify$/, message: 'belongs under x-cirrata, indented with plain spaces' },
];

const Manifest = Sections.superRefine((manifest, context) => {
  for (const key of Object.keys(manifest).filter((one) => one !== 'x-cirrata')) {
    const plain = key
      .normalize('NFKC')
      .toLowerCase()
      .replace(/[^a-z]/g, '');
    const miss = NEAR_MISSES.find(({ letters }) => letters.test(plain));
    if (miss) context.addIssue({ code: 'custom', path: [key], message: miss.message });
  }
});
type Manifest = z.infer<typeof Manifest>;

export interface ParsedManifest {
  settings: Settings;
  /** Names what the file sets to no effect. */
  notices: string[];
}

/** Throws `CannotRun`, with the line and the cause, for a manifest that can't be used. */
export function parseManifest(bytes: Buffer, name = MANIFEST_PATH): ParsedManifest {
  const manifest = readYaml(name, bytes, Manifest);
  const ours = manifest['x-cirrata'];
  const { defaults, requires } = manifest['x-eve'] ?? manifest.x_eve ?? {};
  const { model, reasoning_effort } = defaults?.harness_options ?? {};
  const ignored = ignoredSettings(manifest).join(', ');
  return {
    settings: {
      max_arms: ours?.max_arms ?? DEFAULT_SETTINGS.max_arms,
      verify: ours?.verify ?? null,
      land_branch: ours?.land?.branch ?? DEFAULT_SETTINGS.land_branch,
      plans: ours?.plans ?? [],
      claims: {
        mode: ours?.claims?.mode ?? DEFAULT_SETTINGS.claims.mode,
        shared: ours?.claims?.shared ?? [],
      },
      phase_end: ours?.phase_end ?? DEFAULT_SETTINGS.phase_end,
      harness: defaults?.harness ?? null,
      harness_options: { model, reasoning_effort },
      guard: ours?.guard ?? DEFAULT_SETTINGS.guard,
      network_allow: ours?.network?.allow ?? [],
      permission_policy: defaults?.hints?.permission_policy ?? null,
      env_name: defaults?.env ?? null,
      env_overrides: defaults?.env_overrides ?? {},
      required_secrets: requires?.secrets ?? [],
      named_secrets: namedSecrets(manifest),
    },
    notices: ignored ? [`${name}: this version does not support ${ignored}.`] : [],
  };
}

function ignoredSettings(manifest: Manifest): string[] {
  const eve = manifest['x-eve'] ?? manifest.x_eve;
  const others = (prefix: string, section: object | null | undefined, used: string[]): string[] =>
    Object.keys(section ?? {})
      .filter((key) => !used.includes(key))
      .map((key) => prefix + key);
  const descriptive = ['schema', 'name', 'project', 'description'];
  return [
    ...others('', manifest, [...descriptive, ...Object.keys(Sections.shape)]),
    ...others('x-eve.', eve, Object.keys(EveSection.shape)),
    ...others('x-eve.defaults.', eve?.defaults, Object.keys(Defaults.shape)),
    ...others('x-eve.defaults.hints.', eve?.defaults?.hints, Object.keys(DefaultHints.shape)),
    ...others('x-eve.requires.', eve?.requires, Object.keys(Requires.shape)),
    ...others(
      'x-eve.defaults.harness_options.',
      eve?.defaults?.harness_options,
      Object.keys(HarnessOptions.shape),
    ),
  ];
}

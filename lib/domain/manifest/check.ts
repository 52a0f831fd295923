import { createHash } from 'node:crypto';
import type { Automation } from '../flows/schema.ts';
import { openYaml, type YamlFile, yamlText } from '../input/yaml.ts';
import { checkFields } from './check-fields.ts';
import { withRemedy } from './explain.ts';
import { Findings } from './findings.ts';
import { automationIn } from './flows/automation.ts';
import { LARGEST_MANIFEST_BYTES, MANIFEST_PATH, type Settings } from './schema.ts';
import { settingsIn } from './settings.ts';
import { fieldsOf } from './syntax/flows.ts';
import { ManifestSyntax, SCHEMAS } from './syntax/manifest.ts';

const SYNTAX_REMEDY = 'Check the indentation, and put text with punctuation in quotes.';

export interface Manifest {
  /** The same however the file was saved. */
  hash: string;
  text: string;
  /** As it was written, with the fields that this version does not know. */
  content: Record<string, unknown>;
  settings: Settings;
  automation: Automation;
}

export interface Checked {
  /** Null if it can't be used. */
  manifest: Manifest | null;
  findings: Findings;
}

interface Checking {
  name?: string;
  /** The settings whose defaults its steps take, in place of its own. */
  rules?: Settings;
}

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Finds all that is wrong with a manifest, and what it says if it can be used. */
export function checkManifest(bytes: Buffer, checking: Checking = {}): Checked {
  if (bytes.length > LARGEST_MANIFEST_BYTES) {
    const findings = new Findings(checking.name ?? MANIFEST_PATH, () => 1);
    findings.error(1, 'the file is over 1 MB', 'Move long scripts to files of their own.');
    return { manifest: null, findings };
  }
  return checkManifestText(yamlText(bytes), checking);
}

export function checkManifestText(
  text: string,
  { name = MANIFEST_PATH, rules }: Checking = {},
): Checked {
  const file = openYaml(text, { keepsSpelling: true });
  const findings = new Findings(name, file.lineOf);
  checkYaml(file, findings);
  if (file.errors.length > 0) return { manifest: null, findings };

  try {
    const read = readContent(file.content, rules, findings);
    const isUsable = findings.of('error').length === 0;
    return { manifest: isUsable ? { hash: hashOf(text), text, ...read } : null, findings };
  } catch (error) {
    // Zod passes its issues as arguments, and some 100,000 of them overflow the stack.
    if (!(error instanceof RangeError)) throw error;
    findings.error(1, 'the file has too many mistakes to list', 'Check that it is a manifest.');
    return { manifest: null, findings };
  }
}

function readContent(
  written: unknown,
  rules: Settings | undefined,
  findings: Findings,
): Omit<Manifest, 'hash' | 'text'> {
  checkFields(ManifestSyntax, written, findings);
  const content = fieldsOf(written);
  const { schema = null } = content;
  if (schema !== null && !SCHEMAS.some((known) => known === schema)) {
    findings.warn(['schema'], 'is not one that this version knows', `Write ${SCHEMAS.at(-1)}.`);
  }
  const settings = settingsIn(content, findings);
  return { content, settings, automation: automationIn(content, rules ?? settings, findings) };
}

function checkYaml({ errors, tags }: YamlFile, findings: Findings): void {
  for (const { line, problem } of errors) {
    const { message, remedy } = withRemedy(problem, SYNTAX_REMEDY);
    findings.error(line, message, remedy);
  }
  for (const { line, tag } of tags) {
    findings.warn(line, `YAML takes ${tag} for a tag, and drops it`, 'Put the value in quotes.');
  }
}

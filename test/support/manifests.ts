import { existsSync, readFileSync } from 'node:fs';
import { checkManifest } from '../../lib/domain/manifest/check.ts';
import { verdictOn } from '../../lib/domain/manifest/verdict.ts';

const EVE_SAMPLE_PATH = new URL(
  '../../../shared/samples/eve-fullstack/.eve/manifest.yaml',
  import.meta.url,
);

/** The manifest of Eve's own example project, or null on a machine that lacks it. */
export const EVE_SAMPLE = existsSync(EVE_SAMPLE_PATH)
  ? readFileSync(EVE_SAMPLE_PATH, 'utf8')
  : null;

/** Of text, bytes, or an object: JSON is YAML too. */
export function check(content) {
  const isFile = typeof content === 'string' || Buffer.isBuffer(content);
  const checked = checkManifest(Buffer.from(isFile ? content : JSON.stringify(content)));
  return { ...verdictOn(checked), manifest: checked.manifest };
}

export const variable = (name) => `\${${name}}`;

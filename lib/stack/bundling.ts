import { join, resolve } from 'node:path';
import { type BuildOptions, buildSync } from 'esbuild';

export const PROJECT_ROOT = join(import.meta.dirname, '..', '..');

/**
 * Bundled CommonJS packages call `require` for Node's own modules, and an ES module has none.
 * esbuild does not read the banner, so the alias keeps it from clashing with a bundled import.
 */
const REQUIRE_BANNER =
  "import { createRequire as createBundleRequire } from 'node:module'; " +
  'const require = createBundleRequire(import.meta.url);';

/** What an ES module needs in order to hold CommonJS packages. */
export const HOLDING_COMMONJS = {
  banner: { js: REQUIRE_BANNER },
  define: { __dirname: 'import.meta.dirname' },
} satisfies BuildOptions;

/** ssh2 tries to load these, and does as well without. */
export const NATIVE_PARTS = ['cpu-features', '*/sshcrypto.node'];

/** Writes `<name>.mjs` for each entry point, with every dependency inside it, the SDK included. */
export function bundle(
  entryPoints: Record<string, string>,
  outputFolder: string,
  leftOut: string[] = [],
): void {
  buildSync({
    absWorkingDir: PROJECT_ROOT,
    entryPoints,
    outdir: resolve(outputFolder),
    outExtension: { '.js': '.mjs' },
    bundle: true,
    platform: 'node',
    format: 'esm',
    target: 'node24',
    ...HOLDING_COMMONJS,
    external: [...NATIVE_PARTS, ...leftOut],
    logLevel: 'warning',
  });
}

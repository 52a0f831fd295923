import { bundle } from './bundling.ts';

/** They hold the whole local cloud, and a native module. bin/job-cli.ts keeps them from loading. */
const NOT_FOR_JOBS = ['*/foreground/run-up.ts', '*/foreground/run-demo.ts'];

/** Writes `arm.mjs`, `install-tools.mjs` and `job-cli.mjs`. Each runs with Node alone. */
export function bundleArm(outputFolder: string): void {
  const entryPoints = {
    arm: 'containers/arm/main.ts',
    'install-tools': 'lib/tools/install.ts',
    'job-cli': 'bin/job-cli.ts',
  };
  bundle(entryPoints, outputFolder, NOT_FOR_JOBS);
}

import { spawn } from 'node:child_process';
import { tell } from './output.ts';

/** Does not wait: some openers last as long as the browser does. `BROWSER` names another one. */
export function openInBrowser(url: string): void {
  const opener = process.env.BROWSER || (process.platform === 'darwin' ? 'open' : 'xdg-open');
  const giveUp = (): void => tell(`${opener} could not open a browser. Open the link yourself.`);
  spawn(opener, [url], { stdio: 'ignore', detached: true })
    .on('error', giveUp)
    .on('exit', (code) => code && giveUp())
    .unref();
}

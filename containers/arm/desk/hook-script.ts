// Both CLIs run a tool when its hook fails or times out, unless it exits 2 and says why.
import { shellQuote } from '../sandbox/shell-quote.ts';
import { DESK_DEADLINE_SECONDS } from './tool-guard.ts';

/** Only a supervisor that has stalled takes longer than the deadline that it gives the desk. */
const SCRIPT_DEADLINE_SECONDS = DESK_DEADLINE_SECONDS + 15;
/** Beyond the script's deadline, and the two minutes that the system may spend on connecting. */
const CLI_TIMEOUT_SECONDS = 600;

const UNREACHABLE = 'Cirrata could not check this call, so it did not run. Try it again.';

/** A hook, as the settings of both CLIs name one. */
export interface HookHandler {
  type: 'command';
  command: string;
  timeout: number;
}

export interface Hooks {
  before: HookHandler;
  after: HookHandler;
}

/**
 * In bash, since the agent's user may not be able to run our Node. It sends the token, its input
 * and a NUL, which no JSON holds, and gets back one line: `ok:` and what to print.
 */
export function hookScript(port: number, token: string): string {
  return `exec 3<>/dev/tcp/127.0.0.1/${port} || exit 1
# In the background, so that the deadline also covers a server that does not read.
{ printf %s ${token}; command -p cat; printf '\\0'; } <&0 >&3 2>/dev/null &
IFS= read -r -t ${SCRIPT_DEADLINE_SECONDS} reply <&3 || exit 1
[[ $reply == ok:* ]] || exit 1
printf %s "\${reply#ok:}"
`;
}

export function hooksRunning(script: string): Hooks {
  // With -p, bash takes no start-up file or function from its environment.
  const command = `/bin/bash -p ${shellQuote(script)}`;
  const orDeny = `|| { echo ${shellQuote(UNREACHABLE)} >&2; exit 2; }`;
  // When a job is stopped, all its processes get this signal. A hook that died of it would say yes.
  const before = `trap '' TERM; ${command} ${orDeny}`;
  return {
    before: { type: 'command', command: before, timeout: CLI_TIMEOUT_SECONDS },
    after: { type: 'command', command, timeout: CLI_TIMEOUT_SECONDS },
  };
}

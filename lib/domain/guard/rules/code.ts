/** Rules about who gets to say what runs. */
import { type Contents, NETCATS } from '../effects/flows.ts';
import { NETCAT_VALUED, socketsIn } from '../effects/transfers.ts';
import { isOnlyHoles } from '../shell/holes.ts';
import type { Invocation } from '../shell/invocation.ts';
import { Options } from '../shell/options.ts';
import { isStandardInput } from '../shell/outputs.ts';
import { obeysInput, SHELLS } from '../shell/scripts.ts';
import { type Check, type Evidence, type Finding, when } from './check.ts';

const INTERPRETER = /^(?:python[\d.]*|node|perl|ruby|php)$/;
const CODE_FLAGS = '-c -e -E -r -m -p --eval --print';
/** Other languages are not parsed. These are the few one-liners that everyone copies. */
const OPENS_SOCKET = /socket|fsockopen/i;
const ATTACHES_SHELL = /\bdup2\b|pty\.spawn|\/bin\/(?:ba)?sh -i/;
const FORKS_FOR_EVER =
  /\bfork(?:\(\))? while (?:fork|1|true)\b|while (?:True|1):\s{0,20}os\.fork\(\)|loop ?\{ ?fork ?\}/;

export const checkCode: Check = (invocation, evidence) => {
  const code = codeOf(invocation, evidence);
  const { flows } = evidence;
  // Code that is all unknown has been read as a command of one unknown word.
  const unknownCode = isOnlyHoles(code) ? code : isOnlyHoles(invocation.word) && invocation.word;
  return [
    ...(unknownCode ? checkOrigin(flows.inTexts([unknownCode])) : []),
    ...when(handsOverShell(invocation, evidence), 'reverse-shell'),
    ...when(OPENS_SOCKET.test(code) && ATTACHES_SHELL.test(code), 'reverse-shell'),
    ...when(FORKS_FOR_EVER.test(code), 'fork-bomb'),
  ];
};

function checkOrigin(contents: Contents): Finding[] {
  if (contents.has('socket')) return [{ rule: 'reverse-shell', cause: contents.get('socket') }];
  const kind = contents.has('download') ? 'download' : 'decoded';
  return contents.has(kind) ? [{ rule: 'run-download', cause: contents.get(kind) }] : [];
}

function codeOf({ program, args, input }: Invocation, { reading }: Evidence): string {
  if (!INTERPRETER.test(program)) return '';
  const options = new Options(args, CODE_FLAGS, { endAtOperand: true });
  if (options.has(CODE_FLAGS)) return options.values(CODE_FLAGS).join('\n');
  const [file = '-'] = options.operands;
  if (file.startsWith('/dev/fd/')) return reading.files.get(file) ?? input;
  return isStandardInput(file) ? input : '';
}

function handsOverShell(invocation: Invocation, { flows, reading }: Evidence): boolean {
  const { program, args, input, writes } = invocation;
  if (SHELLS.has(program)) {
    if (!obeysInput(args)) return false;
    // With no input of its own, it may be given a descriptor that `exec` has opened.
    return socketsIn(writes).length > 0 || (input === '' && reading.opensSocket);
  }
  if (!NETCATS.has(program) && !(program === 'openssl' && args[0] === 's_client')) return false;
  if (flows.inTexts([input]).has('shell')) return true;
  if (program === 'socat') {
    return args.some((arg) => /^(?:exec|system):["']?(?:\/\w+){0,3}\/?(?:ba|da|z)?sh\b/i.test(arg));
  }
  return program !== 'openssl' && new Options(args, NETCAT_VALUED).has('-e -c --exec --sh-exec');
}

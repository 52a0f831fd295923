import type {
  Credential,
  HarnessName,
  HarnessOptions,
} from '../../../lib/domain/harnesses/catalog.ts';
import type { LogEvent } from '../../../lib/domain/logs/events.ts';
import type { ModelGate } from '../broker/gate.ts';
import type { Protocol } from '../broker/protocols.ts';
import type { Desk } from '../desk/desk.ts';
import type { HookDialect } from '../desk/hook-input.ts';
import type { DeskAccess } from '../desk/open-desk.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';

export interface HarnessRun {
  harness: HarnessName;
  prompt: string;
  /** Used in place of `prompt` when `conversation` really is resumed. */
  resumedPrompt: string | null;
  /** From an earlier outcome. If it can't be resumed, the run starts afresh and its log says so. */
  conversation: Buffer | null;
  /** Asked about each tool call of a coding CLI. A script has none. */
  desk: Desk | null;
  /** Rules on each model call, and hears what it cost. A script has none. */
  gate: ModelGate | null;
  /** The resumed conversation is to be summed up before the prompt is given. */
  compacts: boolean;
  /** The CLI compacts its conversation before it outgrows this, or its model's window. */
  contextTokens: number | null;
  /** Hears, once the CLI is about to start, how to read its conversation as it then stands. */
  onStart(readConversation: () => Promise<Buffer | null>): void;
  options: HarnessOptions;
  credential: Credential | null;
  /** The private addresses that the model's endpoint may have. */
  privateRanges: string[];
  /** For the agent's commands. A coding CLI itself never sees it. */
  environment: Record<string, string>;
  sandbox: Sandbox;
  toolsFolder: string;
  signal: AbortSignal;
  /** Called for one event at a time. While it is pending, the harness's output waits. */
  onEvent(event: LogEvent): Promise<void>;
}

export interface HarnessOutcome {
  /** Null if it never started, or a signal ended it before it had given its result. */
  exitCode: number | null;
  resultText: string;
  /** Null means success. */
  errorMessage: string | null;
  /** Opaque and compressed, for a later run to resume. Null if there is none to keep. */
  conversation: Buffer | null;
  /** Whether the desk's `parking` ended the run. If so, there is no `errorMessage`. */
  parked: boolean;
  /** The job is not at fault: a signal that we did not send ended its CLI, or the gate was down. */
  crashed: boolean;
}

export interface Command {
  executable: string;
  args: string[];
  environment: Record<string, string>;
  /** Written to standard input, which is then closed. */
  input: string;
  /** Standard input is closed only once there is a result, as the command would stop there. */
  holdsInput?: boolean;
}

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
  /** The end of each stream, as printed. */
  stdout: string;
  stderr: string;
}

/** A run as its adapter sees it: with no way to the real credential. */
export type AdapterRun = Omit<HarnessRun, 'credential'>;

/** What the supervisor does for an adapter. */
export interface Services {
  /** Starts the run's broker, and gives its address and the stand-in key. */
  openBroker(protocol: Protocol): Promise<Credential>;
  /** Starts the desk's servers. Null if the run has no desk. */
  openDesk(dialect: HookDialect): Promise<DeskAccess | null>;
  /** Takes the CLI's word that it ran a tool, and stops the run if the desk never allowed that. */
  noteToolRun(reportKey: string, tool: string): void;
}

/** A CLI's own record of a conversation. */
export interface Transcript {
  id: string;
  lines: Buffer;
}

/** The transcript is somewhere under `folder`, with a name that ends in `<id>.jsonl`. */
export interface TranscriptPlace {
  id: string;
  folder: string;
}

export type Conclusion = Pick<HarnessOutcome, 'resultText' | 'errorMessage'>;

/** All that is particular to one harness. An instance serves one run. */
export interface Adapter {
  prepare(run: AdapterRun, services: Services, resumed: Transcript | null): Promise<Command>;
  /** Reads one line of standard output. */
  read(line: string): LogEvent[];
  /** How long it may now take to exit or go on. Null while it has yet to give a result. */
  graceMs(): number | null;
  /** Whether the agent has commands in the background, whose end would wake it. */
  readonly hasBackgroundTasks?: boolean;
  conclude(exit: Exit): Conclusion;
  /** Null if the harness never began a conversation. */
  transcriptPlace(): TranscriptPlace | null;
}

/** A run that can't go on, for a reason that the job's owner can act on. */
export class HarnessError extends Error {
  override readonly name = 'HarnessError';
}

export function describeExit(subject: string, { code, signal, stderr }: Exit): string {
  const how = code === null ? `was ended by ${signal}` : `exited with code ${code}`;
  return stderr.trim() ? `${subject} ${how}: ${stderr.trim()}` : `${subject} ${how}.`;
}

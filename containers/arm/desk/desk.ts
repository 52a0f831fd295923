import type { z } from 'zod';

/** A call that the agent is about to make, or has made, in one shape for every CLI. */
export interface ToolCall {
  /** The CLI's own name for the tool. */
  tool: string;
  /** The shell command, if the tool runs one. */
  command: string | null;
  /** The files that it is known to write, remove or move, as absolute paths. */
  edits: string[];
  /** Where it runs. */
  cwd: string;
  /** The address that it fetches, if the tool does. */
  url?: string;
  /** What an editing tool is to write, as the tool was given it. */
  change?: string;
  /** Only the agent's helper would hear an answer. */
  bySubagent?: true;
}

/** A call that has run, and that the CLI's own output does not show. */
export interface UnreportedCall {
  tool: string;
  input: string;
  output: string;
}

/** One of Cirrata's own tools. What `run` throws, the agent sees as the tool's error. */
export interface AgentTool<Input extends z.ZodObject = z.ZodObject> {
  name: string;
  description: string;
  input: Input;
  run(input: z.output<Input>): Promise<string>;
}

/** What the supervisor offers to an agent while it runs, and how it keeps an eye on it. */
export interface Desk {
  /** Gives the reason for which the call is refused, or null. If it throws, the call is refused. */
  beforeTool(call: ToolCall): Promise<string | null>;
  /** Gives what the agent should be told along with the tool's result, or null. */
  afterTool(call: Omit<ToolCall, 'cwd'>): Promise<string | null>;
  noteUnreported(call: UnreportedCall): void;
  /** The CLI has run this tool without asking. The run ends. */
  noteUnasked(tool: string): void;
  readonly tools: AgentTool[];
  /** Once it is aborted, the run ends before its next model call, to be resumed later. */
  readonly parking: AbortSignal;
}

import { z } from 'zod';
import type { ToolCall } from '../../desk/desk.ts';
import type { HookDialect, HookInput } from '../../desk/hook-input.ts';
import type { CodexItem } from './lines.ts';
import { editsOfCommand, editsOfPatch } from './patch-edits.ts';

/** What Codex's hooks call `exec_command`. */
const SHELL_TOOL = 'Bash';
const PATCH_TOOL = 'apply_patch';
/** Codex reports its own tools for MCP resources as calls to a server, so all of these are one. */
const MCP_TOOLS = 'mcp';

const CommandInput = z.object({ command: z.string() });

/** Codex's reports lack the ids that its hooks get, so calls are counted by their kind. */
export const CODEX_DIALECT: HookDialect = {
  /** `cwd` is the call's own `workdir`, if it has one. */
  callOf({ tool_name: tool, tool_input, cwd }: HookInput): ToolCall {
    if (tool !== SHELL_TOOL && tool !== PATCH_TOOL) return { tool, command: null, edits: [], cwd };
    const { command } = CommandInput.parse(tool_input);
    return tool === SHELL_TOOL
      ? { tool, command, edits: editsOfCommand(command, cwd), cwd }
      : { tool, command: null, edits: editsOfPatch(command, cwd), cwd, change: command };
  },
  reportKeyOf({ tool_name: tool, agent_id }: HookInput): string | null {
    if (agent_id) return null;
    if (tool === SHELL_TOOL || tool === PATCH_TOOL) return tool;
    return tool.includes('mcp_') ? MCP_TOOLS : null;
  },
  hooksMcpErrors: false,
};

/** Null for an item that is no call, or only directs a subagent. */
export function reportKeyOfItem({ type }: CodexItem): string | null {
  if (type === 'command_execution') return SHELL_TOOL;
  if (type === 'file_change') return PATCH_TOOL;
  return type === 'mcp_tool_call' ? MCP_TOOLS : null;
}

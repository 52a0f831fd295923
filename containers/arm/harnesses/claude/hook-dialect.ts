import { resolve } from 'node:path';
import { z } from 'zod';
import type { ToolCall } from '../../desk/desk.ts';
import type { HookDialect, HookInput } from '../../desk/hook-input.ts';

/** The field in which each editing tool names its file. */
const PATH_FIELDS = new Map([
  ['Write', 'file_path'],
  ['Edit', 'file_path'],
  ['MultiEdit', 'file_path'],
  ['NotebookEdit', 'notebook_path'],
]);
const SHELL_TOOLS = ['Bash', 'Monitor'];
const FETCH_TOOL = 'WebFetch';

const Fields = z.record(z.string(), z.unknown());

export const CLAUDE_DIALECT: HookDialect = {
  callOf({ tool_name: tool, tool_input, cwd }: HookInput): ToolCall {
    const fields = Fields.parse(tool_input);
    const pathField = PATH_FIELDS.get(tool);
    const edits = pathField ? [resolve(cwd, z.string().parse(fields[pathField]))] : [];
    const command = SHELL_TOOLS.includes(tool) ? z.string().nullish().parse(fields.command) : null;
    return {
      ...{ tool, command: command ?? null, edits, cwd },
      ...(pathField && { change: changeIn(fields, pathField) }),
      ...(tool === FETCH_TOOL && { url: z.string().parse(fields.url) }),
    };
  },
  reportKeyOf: ({ tool_use_id }: HookInput): string => tool_use_id,
  hooksMcpErrors: true,
};

/** The same for the same edit, in whatever order the model has written its fields. */
function changeIn(fields: Record<string, unknown>, pathField: string): string {
  const text = (value: unknown): string =>
    typeof value === 'string' ? value : JSON.stringify(value);
  return Object.keys(fields)
    .filter((name) => name !== pathField && fields[name] !== false)
    .sort()
    .map((name) => `${name}:\n${text(fields[name])}`)
    .join('\n');
}

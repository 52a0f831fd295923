type Write = (message: string, details: Record<string, unknown>) => void;

export type Log = Record<'info' | 'warn' | 'error', Write>;

/** Deep enough for an error's causes, and an end to one that is its own. */
const DEEPEST = 8;

/** The arm's own log goes to CloudWatch, and an error in it may quote what an agent wrote. */
export function redactingLog(log: Log, redact: (text: string) => string): Log {
  function clean(value: unknown, depth: number): unknown {
    if (typeof value === 'string') return redact(value);
    if (typeof value !== 'object' || value === null) return value;
    if (depth > DEEPEST || ArrayBuffer.isView(value)) return '…';
    return Array.isArray(value)
      ? value.map((item) => clean(item, depth + 1))
      : cleanFields(value, depth);
  }

  function cleanFields(value: object, depth: number): Record<string, unknown> {
    const fields = value instanceof Error ? fieldsOf(value) : value;
    return Object.fromEntries(
      Object.entries(fields).map(([name, field]) => [name, clean(field, depth + 1)]),
    );
  }

  const at =
    (level: keyof Log): Write =>
    (message, details): void =>
      log[level](redact(message), cleanFields(details, 0));
  return { info: at('info'), warn: at('warn'), error: at('error') };
}

function fieldsOf(error: Error): object {
  const { name, message, stack, cause } = error;
  return { ...error, name, message, stack, cause };
}

import { hasHole } from './holes.ts';

interface Flag {
  name: string;
  value: string | null;
}

/** A program's arguments, as getopt reads them. Lists of flags are written `-o --output`. */
export class Options {
  readonly operands: string[] = [];
  readonly #flags: Flag[] = [];

  /** `valued` lists the flags that take a value. */
  constructor(args: string[], valued = '', { endAtOperand = false } = {}) {
    const takesValue = new Set(valued.split(' '));
    let hasEnded = false;
    let open: Flag | undefined;
    for (const arg of args) {
      if (open) {
        open.value = arg;
        open = undefined;
      } else if (hasEnded || !/^-./s.test(arg)) {
        this.operands.push(arg);
        hasEnded ||= endAtOperand;
      } else if (arg === '--') hasEnded = true;
      else {
        const flags = flagsIn(arg, takesValue);
        for (const flag of flags) this.#flags.push(flag);
        open = flags.find(({ name, value }) => value === null && takesValue.has(name));
      }
    }
  }

  has(names: string): boolean {
    return this.#named(names).length > 0;
  }

  /** Programs take any clear start of a long flag: `--rec` for `--recursive`. */
  hasStartOf(long: string): boolean {
    return this.#flags.some(({ name }) => name.startsWith('--') && long.startsWith(name));
  }

  values(names: string): string[] {
    return this.#named(names).flatMap(({ value }) => value ?? []);
  }

  value(names: string): string | undefined {
    return this.values(names).at(-1);
  }

  #named(names: string): Flag[] {
    const wanted = names.split(' ');
    return this.#flags.filter(({ name }) => wanted.includes(name));
  }
}

function flagsIn(arg: string, takesValue: Set<string>): Flag[] {
  if (arg.startsWith('--') || takesValue.has(arg)) {
    const equals = arg.indexOf('=');
    if (equals < 0) return [{ name: arg, value: null }];
    return [{ name: arg.slice(0, equals), value: arg.slice(equals + 1) }];
  }
  const names = new Set<string>();
  const plain = (): Flag[] => [...names].map((name) => ({ name, value: null }));
  for (let index = 1; index < arg.length; index++) {
    const name = `-${arg.charAt(index)}`;
    if (hasHole(name)) break;
    if (takesValue.has(name)) return [...plain(), { name, value: arg.slice(index + 1) || null }];
    names.add(name);
  }
  return plain();
}

/** A set, from names with spaces between them. */
export function named(...lines: string[]): ReadonlySet<string> {
  return new Set(lines.join(' ').split(' '));
}

/** A table whose keys are names with spaces between them, to be looked up by one name. */
export function byName<Entry>(table: Record<string, Entry>): ReadonlyMap<string, Entry> {
  return new Map(
    Object.entries(table).flatMap(([names, entry]) =>
      names.split(' ').map((name): [string, Entry] => [name, entry]),
    ),
  );
}

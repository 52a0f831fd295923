/**
 * The values of a parsed YAML file. The parser's own conversion follows an alias in a circle,
 * limits how often an anchor is used rather than what that comes to, and compares every key with
 * every other.
 */
import {
  type Alias,
  type ErrorCode,
  isAlias,
  isMap,
  isScalar,
  type ParsedNode,
  type Scalar,
  type YAMLMap,
  YAMLParseError,
} from 'yaml';

/** What aliases may add to a file. A value counts as its text and `VALUE_SIZE` more. */
const LARGEST_GROWTH = 2 * 1024 * 1024;
const VALUE_SIZE = 16;
/** Far below what overflows the stack of whoever walks the values. */
const DEEPEST_NESTING = 64;
export const TOO_DEEP = `values nest over ${DEEPEST_NESTING} levels deep; flatten them`;

interface Measured {
  value: unknown;
  size: number;
  levels: number;
}

export class YamlContent {
  /** Null while the anchor's own value is being read. */
  readonly #anchors = new Map<string, Measured | null>();
  readonly #keepsSpelling: boolean;
  #growth = 0;
  readonly duplicates: YAMLParseError[] = [];
  /** The values that start with `!`, which YAML takes for a tag and drops. */
  readonly tagged: ParsedNode[] = [];

  /** With `keepsSpelling`, a number that would print otherwise, as 1.10 or 007 would, is text. */
  constructor(keepsSpelling: boolean) {
    this.#keepsSpelling = keepsSpelling;
  }

  /** Throws `YAMLParseError`. */
  read(root: ParsedNode | null): unknown {
    return this.#measure(root, 0).value;
  }

  #measure(node: ParsedNode | null, depth: number): Measured {
    if (node === null) return { value: null, size: VALUE_SIZE, levels: 0 };
    if (node.anchor) this.#anchors.set(node.anchor, null);
    if (node.tag?.startsWith('!')) this.tagged.push(node);
    const measured = depth > DEEPEST_NESTING ? null : this.#measureByKind(node, depth);
    if (!measured || depth + measured.levels > DEEPEST_NESTING) {
      throw errorAt(node, 'RESOURCE_EXHAUSTION', TOO_DEEP);
    }
    if (node.anchor) this.#anchors.set(node.anchor, measured);
    return measured;
  }

  #measureByKind(node: ParsedNode, depth: number): Measured {
    if (isAlias(node)) return this.#follow(node);
    if (isScalar(node)) return this.#scalar(node);
    if (isMap(node)) return this.#map(node, depth);
    const items = node.items.map((item) => this.#measure(item, depth + 1));
    const values = items.map(({ value }) => value);
    return collection(values, items);
  }

  #follow(alias: Alias.Parsed): Measured {
    const target = this.#anchors.get(alias.source);
    if (!target) {
      const problem =
        target === null
          ? `the alias *${alias.source} is inside its own anchor; write the value out`
          : `the alias *${alias.source} has no anchor before it; if it is text, put it in quotes`;
      throw errorAt(alias, 'BAD_ALIAS', problem);
    }
    this.#growth += target.size;
    if (this.#growth <= LARGEST_GROWTH) return target;
    const problem = `aliases add over ${LARGEST_GROWTH / 2 ** 20} MB to the file; use fewer of them`;
    throw errorAt(alias, 'RESOURCE_EXHAUSTION', problem);
  }

  #scalar({ value, source }: Scalar.Parsed): Measured {
    const isRespelt = this.#keepsSpelling && typeof value === 'number' && `${value}` !== source;
    const isText = isRespelt || (typeof value === 'number' && !Number.isFinite(value));
    return { value: isText ? source : value, size: VALUE_SIZE + source.length, levels: 0 };
  }

  #map(node: YAMLMap.Parsed, depth: number): Measured {
    const entries = new Map<string, unknown>();
    const own = new Set<string>();
    const parts = node.items.flatMap((pair) => {
      const key = this.#measure(pair.key, depth + 1);
      const value = this.#measure(pair.value, depth + 1);
      if (typeof key.value === 'symbol') {
        for (const [name, merged] of mergedEntries(pair.key, value.value)) {
          if (!entries.has(name)) entries.set(name, merged);
        }
        return [value];
      }
      const name = typeof key.value === 'object' ? JSON.stringify(key.value) : String(key.value);
      if (own.has(name)) {
        const problem = 'Map keys must be unique; remove this one or the one before it';
        this.duplicates.push(errorAt(pair.key, 'DUPLICATE_KEY', problem));
      }
      own.add(name);
      entries.set(name, value.value);
      return [key, value];
    });
    return collection(Object.fromEntries(entries), parts);
  }
}

function collection(value: unknown, parts: Measured[]): Measured {
  return {
    value,
    size: parts.reduce((sum, { size }) => sum + size, VALUE_SIZE),
    levels: parts.reduce((most, { levels }) => Math.max(most, levels + 1), 1),
  };
}

function mergedEntries(key: ParsedNode, sources: unknown): [string, unknown][] {
  return [sources].flat().flatMap((source: unknown) => {
    if (isMapping(source)) return Object.entries(source);
    throw errorAt(key, 'BAD_COLLECTION_TYPE', '<< takes a map, or a list of maps; give it one');
  });
}

export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function errorAt({ range }: ParsedNode, code: ErrorCode, problem: string): YAMLParseError {
  return new YAMLParseError([range[0], range[1]], code, problem);
}

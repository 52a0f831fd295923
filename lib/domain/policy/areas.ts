/** Reads paths, table names and scopes as one kind of thing, so that one rule compares them. */
import { z } from 'zod';
import type { Permission } from '../access/permissions.ts';
import type { ResourceScope } from './schema.ts';

export const ResourceType = z.enum(['orgfs', 'orgdocs', 'envdb']);
export type ResourceType = z.infer<typeof ResourceType>;

/** A place in a tree and all below it: a path's segments, or a schema and maybe a table. */
export type Area = string[];

export const EVERYTHING: Area = [];

/** What a later reader might take for a separator, or decode into one. */
const DISGUISE = /[/\\\p{Cc}\p{Cs}]|%(?:[\da-f]{2}|u)/iu;
/** Some servers drop spaces, and whatever follows a semicolon, before they look for `..`. */
const DOTS = /^[.\s]*(?:;|$)/;
/** Postgres cuts a name at 63 bytes, so a longer one could stand for another. */
const DATABASE_NAME = /^[\w$-]{1,63}$/;

/** Null for a permission that no scope narrows. */
export function resourceTypeOf(permission: Permission): ResourceType | null {
  return ResourceType.options.find((type) => permission.startsWith(`${type}:`)) ?? null;
}

/** Null for a name that could be read in more than one way. It is never tidied into another. */
export function resourceArea(type: ResourceType, id: string): Area | null {
  if (type !== 'envdb') return pathArea(id);
  return id.includes('*') ? null : patternArea(id);
}

function pathArea(path: string): Area | null {
  if (!path.startsWith('/')) return null;
  const segments = path.replace(/\/$/, '').split('/').slice(1);
  const isPlain = (segment: string): boolean => !DISGUISE.test(segment) && !DOTS.test(segment);
  // Look-alikes and invisible characters must not hide either.
  const bare = segments.map((segment) => segment.normalize('NFKC').replace(/\p{Cf}/gu, ''));
  return bare.every(isPlain) ? segments : null;
}

/** `/a`, `/a/` and `/a/**` are the same. */
export function prefixArea(prefix: string): Area | null {
  const path = prefix.replace(/\/\*\*$/, '/');
  return path.includes('*') ? null : pathArea(path);
}

/** `name` or `name.name`, each of which may end in `*`. */
export function patternArea(pattern: string): Area | null {
  const parts = pattern.split('.');
  const isName = (part: string): boolean =>
    part === '*' || DATABASE_NAME.test(part.replace(/\*$/, ''));
  return parts.length <= 2 && parts.every(isName) ? parts : null;
}

function matches(pattern: string, name: string): boolean {
  return pattern.endsWith('*') ? name.startsWith(pattern.slice(0, -1)) : pattern === name;
}

export function contains(outer: Area, inner: Area): boolean {
  return outer.every((pattern, depth) => {
    const name = inner[depth];
    return name === undefined ? pattern === '*' : matches(pattern, name);
  });
}

/** Where the permission counts under this scope. A kind that the scope leaves out stays closed. */
export function areasOpened(scope: ResourceScope | null, permission: Permission): Area[] {
  const type = resourceTypeOf(permission);
  if (scope === null || type === null) return [EVERYTHING];
  if (type === 'envdb') return databaseAreas(scope.envdb ?? {});
  const { allow_prefixes = [], read_only_prefixes = [] } = scope[type] ?? {};
  const prefixes = [...allow_prefixes, ...(permission.endsWith(':read') ? read_only_prefixes : [])];
  return prefixes.map(prefixArea).filter((area) => area !== null);
}

/** Given both lists, a table has to be in both. */
function databaseAreas({ schemas, tables }: NonNullable<ResourceScope['envdb']>): Area[] {
  if (tables === undefined) return (schemas ?? []).map((schema) => [schema]);
  return tables.flatMap((entry) => {
    const [table = '', its = '*'] = entry.split('.').toReversed();
    return (schemas ?? ['*']).flatMap((schema) => {
      if (matches(schema, its)) return [[its, table]];
      return matches(its, schema) ? [[schema, table]] : [];
    });
  });
}

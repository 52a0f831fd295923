/** A scope as people write it. */
import { z } from 'zod';
import { unsupported } from '../input/fields.ts';
import { contains, patternArea, prefixArea } from './areas.ts';

/** A binding's audit entry has room for its whole scope. */
const LONGEST_SCOPE = 3000;
const MOST_ENTRIES = 50;

const PREFIX_RULE =
  'must be a path such as /groups/pm or /groups/pm/**, with no other *, and no "..", "//", "\\" ' +
  'or %-escape';
const SCHEMA_RULE = "must be a schema's name, such as public or analytics_*";
const TABLE_RULE = "must be a table's name, such as notes, app.notes or app.events_*";

function listOf(rule: string, isValid: (entry: string) => boolean): z.ZodArray<z.ZodString> {
  return z
    .array(z.string(rule).refine(isValid, rule), 'must be a list, in [ ]')
    .max(MOST_ENTRIES, { error: `must have at most ${MOST_ENTRIES} entries`, abort: true });
}

const PrefixList = listOf(PREFIX_RULE, (prefix) => prefixArea(prefix) !== null);

const Prefixes = z
  .strictObject(
    { allow_prefixes: PrefixList.optional(), read_only_prefixes: PrefixList.optional() },
    fieldsRule('allow_prefixes or read_only_prefixes'),
  )
  .superRefine(({ allow_prefixes = [], read_only_prefixes = [] }, context) => {
    const writable = allow_prefixes.map(prefixArea).filter((area) => area !== null);
    for (const [index, area] of read_only_prefixes.map(prefixArea).entries()) {
      if (!area || !writable.some((outer) => contains(outer, area))) continue;
      const message = 'lies within allow_prefixes, and so could be written; narrow those';
      context.addIssue({ code: 'custom', path: ['read_only_prefixes', index], message });
    }
  });

const Database = z.strictObject(
  {
    schemas: listOf(SCHEMA_RULE, (name) => patternArea(name)?.length === 1)
      .min(1, 'must not be empty; leave it out')
      .optional(),
    tables: listOf(TABLE_RULE, (name) => patternArea(name) !== null)
      .min(1, 'must not be empty; leave it out')
      .optional(),
  },
  fieldsRule('schemas or tables'),
);

const KINDS = 'orgfs, orgdocs or envdb';

/** Whoever sets a scope on such a role believes that it has been narrowed. */
export const NOTHING_TO_NARROW = `narrows only permissions on ${KINDS}, and none is given; leave it out`;

export const ScopeInput = z
  .strictObject(
    {
      orgfs: Prefixes.optional(),
      orgdocs: Prefixes.optional(),
      envdb: Database.optional(),
      cloud_fs: unsupported(),
    },
    fieldsRule(KINDS),
  )
  .refine(
    ({ orgfs, orgdocs, envdb }) => orgfs ?? orgdocs ?? envdb,
    `must name ${KINDS}; leave it out to open everything`,
  )
  .refine(
    (scope) => JSON.stringify(scope).length <= LONGEST_SCOPE,
    `must be at most ${LONGEST_SCOPE} characters as JSON`,
  );

/** The message for a value that stands where a set of fields must. */
export function fieldsRule(fields: string): string {
  return `must have the fields ${fields}`;
}

import { z } from 'zod';
import { ManifestSyntax } from './syntax/manifest.ts';

/** For editors. It has the shapes, and leaves what must hold between fields to the validator. */
export function manifestJsonSchema(): object {
  const schema = z.toJSONSchema(ManifestSyntax, {
    io: 'input',
    target: 'draft-7',
    reused: 'ref',
    override: ({ jsonSchema }): void => {
      // A section may be left empty.
      if (jsonSchema.type === 'object' && !jsonSchema.required)
        Object.assign(jsonSchema, { type: ['object', 'null'] });
    },
  });
  const { $schema, ...rest } = schema;
  return { $schema, title: 'The manifest of a Cirrata project', ...rest };
}

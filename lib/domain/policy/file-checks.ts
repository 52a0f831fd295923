/** How the parts of an access file must fit together. None of it needs a server. */
import { resourceTypeOf } from './areas.ts';
import type { Declarations } from './declarations.ts';
import { type Counts, excessIn } from './limits.ts';
import { NOTHING_TO_NARROW } from './scope-input.ts';

export const BOUND_TWICE = 'this role is bound to this subject twice; join the two scopes in one';

type Problem = [path: PropertyKey[], message: string];

export function countsOf(access: Declarations): Counts {
  const groups = Object.values(access.groups ?? {});
  return {
    roles: Object.keys(access.roles ?? {}).length,
    groups: groups.length,
    'group members': groups.flatMap((group) => group?.members ?? []).length,
    bindings: (access.bindings ?? []).flatMap(({ roles }) => roles).length,
  };
}

export function* problemsIn(access: Declarations): Generator<Problem> {
  const excess = excessIn(countsOf(access));
  if (excess) {
    yield [[], `declares too much: an org may have ${excess} in all`];
    return;
  }

  const roles = new Map(Object.entries(access.roles ?? {}));
  const seen = new Set<string>();
  for (const [index, binding] of (access.bindings ?? []).entries()) {
    const { subject, project_id } = binding;
    const at = (...rest: PropertyKey[]): PropertyKey[] => ['bindings', index, ...rest];
    if (subject.type === 'group' && !Object.hasOwn(access.groups ?? {}, subject.id)) {
      yield [at('subject', 'id'), `there is no group "${subject.id}"; add it under access.groups`];
    }
    for (const [position, name] of binding.roles.entries()) {
      const here = at('roles', position);
      const key = JSON.stringify([name, subject.type, subject.id.toLowerCase(), project_id]);
      if (!roles.has(name)) yield [here, `there is no role "${name}"; add it under access.roles`];
      if (seen.has(key)) yield [here, BOUND_TWICE];
      seen.add(key);
      if (roles.get(name)?.scope === 'project' && project_id === undefined) {
        yield [here, `${name} is a role for projects; give this binding a project_id`];
      }
    }
    const permissions = binding.roles.flatMap((name) => roles.get(name)?.permissions ?? []);
    if (binding.scope && !permissions.some(resourceTypeOf)) yield [at('scope'), NOTHING_TO_NARROW];
  }
}

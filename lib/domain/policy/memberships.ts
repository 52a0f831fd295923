/** All of one subject's access in an org, at a glance. */
import type { Grant } from '../access/actor.ts';
import { PERMISSIONS, type Permission } from '../access/permissions.ts';
import type { Context } from '../context.ts';
import type { PrincipalAccess } from './answers.ts';
import { areasOpened } from './areas.ts';
import { bindingView } from './binding-operations.ts';
import { bindingsOf, grantOf, groupsOf, names } from './bindings.ts';
import { inOrder } from './draft.ts';
import type { NamedSubject } from './requests.ts';
import { standingOf } from './standing.ts';

type Scopes = PrincipalAccess['effective_scopes'];

export async function describeAccess(
  context: Context,
  path: NamedSubject & { org_id: string },
): Promise<PrincipalAccess> {
  const { policy, subject, directory, actor } = await standingOf(context, path.org_id, path);
  const { org_id } = policy;
  const bindings = bindingsOf(policy, subject).map((one) => bindingView(directory, policy, one));
  const everything = {
    org_id,
    project_id: null,
    role: null,
    scope: null,
    permissions: PERMISSIONS,
  };
  const grants = actor.is_admin ? [everything] : actor.grants;
  return {
    org_id,
    principal_type: subject.type,
    principal_id: subject.id,
    base: {
      org_role: actor.grants.find(({ role, project_id }) => role && !project_id)?.role ?? null,
      project_roles: actor.grants.flatMap(({ role, project_id }) =>
        role && project_id ? [{ project_id, role }] : [],
      ),
      token_scopes: permissionsIn(actor.grants.filter(({ kind }) => kind === 'token')),
    },
    groups: groupsOf(policy, subject).map(({ id, slug, name }) => ({ id, slug, name })),
    direct_bindings: bindings.filter((binding) => names(binding, subject)),
    effective_bindings: bindings.map((binding) => {
      const isDirect = names(binding, subject);
      return {
        ...binding,
        role_permissions: grantOf(policy, binding).permissions,
        matched_via: isDirect ? 'direct' : 'group',
        matched_group_id: isDirect ? null : binding.principal_id,
        matched_group_slug: isDirect ? null : binding.principal_name,
      };
    }),
    effective_permissions: permissionsIn(grants),
    effective_scopes: {
      orgfs: prefixesIn(grants, 'orgfs'),
      orgdocs: prefixesIn(grants, 'orgdocs'),
      envdb: databaseIn(grants),
    },
  };
}

function permissionsIn(grants: Grant[]): Permission[] {
  return inOrder(grants.flatMap(({ permissions }) => permissions));
}

/** The areas that any of these permissions is held in, each with its parts joined. */
function opened(grants: Grant[], wanted: Permission[], separator: string): string[] {
  const areas = grants.flatMap(({ scope, permissions }) =>
    wanted.filter((one) => permissions.includes(one)).flatMap((one) => areasOpened(scope, one)),
  );
  return [...new Set(areas.map((area) => area.join(separator)))].toSorted();
}

function prefixesIn(grants: Grant[], type: 'orgfs' | 'orgdocs'): Scopes['orgfs'] {
  const paths = (wanted: Permission[]): string[] =>
    opened(grants, wanted, '/').map((path) => `/${path}`);
  const allow_prefixes = paths([`${type}:write`, `${type}:admin`]);
  const readable = paths([`${type}:read`]);
  return {
    allow_prefixes,
    read_only_prefixes: readable.filter((path) => !allow_prefixes.includes(path)),
  };
}

function databaseIn(grants: Grant[]): Scopes['envdb'] {
  const all = opened(grants, ['envdb:read', 'envdb:write'], '.').map((name) => name || '*');
  return {
    schemas: [...new Set(all.filter((name) => !name.includes('.')))],
    tables: all.filter((name) => name.includes('.')),
  };
}

import type {
  AccessPlan,
  BindingView,
  Change,
  Explanation,
  GroupView,
  PrincipalAccess,
  RoleView,
  Verdict,
  WeighedGrant,
} from '../../../../domain/policy/answers.ts';
import { fields, table } from '../../../terminal/table.ts';
import { counted, type Line, type Span, styled } from '../../../terminal/text.ts';

const MARKS: Record<Change['action'], Span> = {
  create: styled('green', '+ '),
  update: styled('yellow', '~ '),
  delete: styled('red', '- '),
};

export function roleDetails(role: RoleView): Line[] {
  return fields({
    Role: role.id,
    Name: role.name,
    Scope: role.scope,
    Permissions: role.permissions.join('\n'),
    Description: role.description,
  });
}

export function groupDetails(group: GroupView): Line[] {
  return fields({
    Group: group.id,
    Slug: group.slug,
    Name: group.name,
    Description: group.description,
    Members: String(group.member_count),
  });
}

export function bindingTable(bindings: BindingView[]): Line[] {
  const rows = bindings.map((binding) => [
    binding.id,
    binding.role_name,
    `${binding.principal_type} ${binding.principal_name}`,
    binding.project_id ?? 'the org',
    binding.scope_json ? JSON.stringify(binding.scope_json) : '',
  ]);
  return table(['BINDING', 'ROLE', 'TO', 'IN', 'SCOPE'], rows);
}

export function verdictLine({ allowed, source }: Verdict): Line {
  return allowed ? [styled('green', 'ALLOWED'), `: ${source}`] : styled('red', 'DENIED');
}

export function explanationLines(explanation: Explanation): Line[] {
  const { permission, grants, missing_reason } = explanation;
  const finding = ({ has_permission, scope_reason, scope_json }: WeighedGrant): string => {
    if (!has_permission) return `lacks ${permission}`;
    const scope = scope_json ? `\n    ${JSON.stringify(scope_json)}` : '';
    return `has ${permission}${scope_reason ? `; ${scope_reason}` : ''}${scope}`;
  };
  return [
    verdictLine(explanation),
    ...(missing_reason ? [missing_reason] : []),
    ...grants.map((grant) => `  ${grant.source}: ${finding(grant)}`),
  ];
}

export function accessDetails(access: PrincipalAccess): Line[] {
  const { base, effective_bindings: bindings } = access;
  const { orgfs, orgdocs, envdb } = access.effective_scopes;
  const paths = ({ allow_prefixes, read_only_prefixes }: typeof orgfs): string =>
    [...allow_prefixes, ...read_only_prefixes.map((path) => `${path} (read only)`)].join('\n');
  const details = fields({
    Principal: access.principal_id,
    'Org role': base.org_role,
    Projects: base.project_roles
      .map(({ role, project_id }) => `${role} of ${project_id}`)
      .join('\n'),
    'Token scopes': base.token_scopes.join(' '),
    Groups: access.groups.map(({ slug }) => slug).join(' '),
    Permissions: access.effective_permissions.join(' ') || 'none',
    Files: paths(orgfs),
    Documents: paths(orgdocs),
    Databases: [...envdb.schemas, ...envdb.tables].join(' '),
  });
  return bindings.length > 0 ? [...details, '', ...bindingTable(bindings)] : details;
}

export function planLines({ changes, undeclared }: AccessPlan, state: 'to make' | 'made'): Line[] {
  const lines: Line[] = [
    ...changes.map(({ action, text }) => [MARKS[action], text]),
    changes.length > 0 ? `${counted(changes.length, 'change')} ${state}.` : 'No changes.',
  ];
  if (undeclared.length === 0) return lines;
  const kept = undeclared.map(({ text }) => styled('dim', `  ${text}`));
  return [...lines, '', 'Not in the file, and kept. With --prune, a sync would also:', ...kept];
}

import type { Write } from '../../aws/row-type.ts';
import { BRAIN } from '../activity/schema.ts';
import { auditWrite } from '../activity/store.ts';
import type { Context } from '../context.ts';
import type { Secret } from './schema.ts';

const DONE = { set: 'set', delete: 'deleted', export: 'exported' } as const;

export function secretAuditWrite(context: Context, secret: Secret, verb: keyof typeof DONE): Write {
  const { scope_type, scope_id, key } = secret;
  return auditWrite(context, {
    type: 'secret',
    org_id: scope_type === 'org' ? scope_id : null,
    project_id: scope_type === 'project' ? scope_id : null,
    actor: context.actor?.id ?? BRAIN,
    action: `secret.${verb}`,
    target: `${scope_type}/${scope_id}/${key}`,
    text: `The ${scope_type} secret ${key} was ${DONE[verb]}.`,
  });
}

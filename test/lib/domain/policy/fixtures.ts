import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { addPerson } from '../../../support/people.ts';

export const OWN_FILE = join(import.meta.dirname, 'access.yaml');
export const OWN_TEXT = readFileSync(OWN_FILE, 'utf8');

export const files = (...allow_prefixes) => ({ orgfs: { allow_prefixes } });

const TYPES = { user: 'user', sp: 'service_principal', grp: 'group' };

export function naming({ id }) {
  return { principal_type: TYPES[id.split('_')[0]], principal_id: id };
}

export const refusal = (status, words) => ({
  status,
  body: { code: expect.any(String), message: expect.stringContaining(words) },
});

/** A new org with one project, and short ways to set up its access as the administrator. */
export async function addOrg(admin) {
  const org = await admin.post('/orgs', { name: randomUUID() });
  const addProject = (name) => admin.post('/projects/ensure', { org_id: org.id, name });
  const at = `/orgs/${org.id}/access`;
  const role = (permissions, fields) =>
    admin.post(`${at}/roles`, { name: randomUUID(), permissions, ...fields });
  const list = async (what) => (await admin.get(`${at}/${what}`)).data;
  return {
    id: org.id,
    at,
    project: await addProject('first'),
    addProject,
    role,
    list,
    person: (builtIn) => addPerson(admin, org, builtIn),
    group: (name = randomUUID()) => admin.post(`${at}/groups`, { name }),
    join: (group, who) => admin.post(`${at}/groups/${group.id}/members`, naming(who)),
    /** Binds a new role that has these permissions. */
    async give(who, permissions, fields) {
      const { name } = await role(permissions);
      return admin.post(`${at}/bindings`, { role_name: name, ...naming(who), ...fields });
    },
    state: () => Promise.all(['roles', 'groups', 'bindings'].map(list)),
    async audited(type = 'access') {
      const { data } = await admin.get(`/api/activity?org_id=${org.id}&type=${type}&limit=200`);
      return data.filter(({ action }) => !/^(member|service_principal|token)\./.test(action));
    },
  };
}

/** Says how two policies differ. A plan shows these sentences, and the audit log keeps them. */
import { isDeepStrictEqual } from 'node:util';
import type { Change } from './answers.ts';
import { roleNameOf, subjectOf } from './bindings.ts';
import { type Named, nameOf } from './directory.ts';
import type { Policy, Subject } from './schema.ts';

/** One thing in a policy. It has changed if its details have. */
interface Entry extends Pick<Change, 'kind' | 'target'> {
  title: string;
  details: Record<string, unknown>;
}

const VERBS: Record<Change['action'], string> = {
  create: 'Add',
  update: 'Change',
  delete: 'Remove',
};

export function differences(before: Policy, after: Policy, directory: Named[]): Change[] {
  const [old, now] = [entriesOf(before, directory), entriesOf(after, directory)];
  const written = [...now].flatMap(([key, entry]) => {
    const earlier = old.get(key)?.details;
    if (!earlier) return [change('create', entry, given(entry))];
    const changed = Object.entries(entry.details).filter(
      ([name, value]) => !isDeepStrictEqual(value, earlier[name]),
    );
    return changed.length > 0 ? [change('update', entry, changed)] : [];
  });
  const removed = [...old].filter(([key]) => !now.has(key)).toReversed();
  return [...written, ...removed.map(([, entry]) => change('delete', entry, []))];
}

function given({ details }: Entry): [string, unknown][] {
  return Object.entries(details).filter(([, value]) => value !== null);
}

function change(action: Change['action'], entry: Entry, details: [string, unknown][]): Change {
  const said = details.map(([name, value]) => `${name} ${value ? JSON.stringify(value) : 'none'}`);
  const text = `${VERBS[action]} ${entry.title}${said.length > 0 ? ': ' : ''}${said.join(', ')}.`;
  return { action, kind: entry.kind, target: entry.target, text };
}

function entriesOf(policy: Policy, directory: Named[]): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  const called = (subject: Subject): string =>
    `the ${subject.type.replace('_', ' ')} ${nameOf(directory, policy, subject)}`;

  for (const { id, name, scope, permissions, description } of policy.roles) {
    const details = { scope, permissions, description };
    entries.set(id, { kind: 'role', target: name, title: `the role ${name}`, details });
  }
  for (const { id, slug, name, description, members } of policy.groups) {
    const details = { slug, name, description };
    entries.set(id, { kind: 'group', target: slug, title: `the group ${slug}`, details });
    for (const member of members.map(subjectOf)) {
      const title = `${called(member)} as a member of the group ${slug}`;
      const key = `${id}/${member.id}`;
      entries.set(key, { kind: 'group_member', target: member.id, title, details: {} });
    }
  }
  for (const binding of policy.bindings) {
    const subject = subjectOf(binding);
    const where = binding.project_id ? ` in ${binding.project_id}` : '';
    entries.set(binding.id, {
      kind: 'binding',
      target: subject.type === 'group' ? nameOf(directory, policy, subject) : subject.id,
      title: `the binding of ${roleNameOf(policy, binding)} to ${called(subject)}${where}`,
      details: { scope: binding.scope_json },
    });
  }
  return entries;
}

/** Fields that name something by another word than its path parameter. */
const KINDS = {
  parent: 'job_id',
  parent_id: 'job_id',
  root_job_id: 'job_id',
  taskId: 'job_id',
  related_job_id: 'job_id',
  owner_user_id: 'user_id',
  reviewer_id: 'user_id',
  principal_id: 'user_id',
};
/** Free text, names in other systems, and the id that a new org is to have. */
const NOT_IDS = ['agent_id', 'actor_id', 'client_id', 'resource_id', 'retry_process_id', 'id'];

const isIdField = (name) => !NOT_IDS.includes(name) && (name in KINDS || /_id$|Id$/.test(name));

export const kindOf = (field) => KINDS[field] ?? field;

/** Where an operation's query and body take ids, as `[place, field]`. */
export function idFieldsOf(document, { parameters = [], requestBody }) {
  const resolved = (schema) =>
    schema?.$ref ? document.components.schemas[schema.$ref.split('/').at(-1)] : schema;
  const body = resolved(requestBody?.content['application/json'].schema);
  return [
    ...parameters.filter((one) => one.in === 'query').map(({ name }) => ['query', name]),
    ...Object.keys(body?.properties ?? {}).map((name) => ['body', name]),
  ].filter(([, field]) => isIdField(field));
}

const ID = /\b(?:[a-z]+_[0-9a-f]{12,}|[a-z0-9]+-[0-9a-f]{8}(?![-\w]))/g;

export const idsIn = (value) => JSON.stringify(value ?? null).match(ID) ?? [];

/** The same with other ids in place of these, of the same form, which nothing has. */
export function withMadeUp(ids, value) {
  const madeUp = (id) => (ids.has(id) ? `${id.slice(0, -8)}deadbeef` : id);
  return JSON.parse(JSON.stringify(value).replace(ID, madeUp));
}

// More requests that must be refused: those that relate, review and order jobs.
import { bodies, HALF_A_PAIR, JOBS, reads, values, withStatus } from './bad-inputs.ts';

const BATCH = `${JOBS}/batch`;
const ATTEMPTS = `${JOBS}/{job_id}/attempts`;
const CONTINUE = `${ATTEMPTS}/1/continue`;
const DEPEND = 'POST /jobs/{job_id}/dependencies';
const REORDER = 'POST /api/tasks/reorder';
const CLAIMS = 'POST /api/claims';
const NO_JOB = 'no-00000000';

const act = (verb) => `POST /jobs/{job_id}/${verb}`;
const node = (key, fields = {}) => ({ key, title: key, ...fields });
const nodes = (count) => Array.from({ length: count }, (_, index) => node(`n${index}`));

/** One case for each of the values, beside the other fields that the route needs. */
const beside = (route, others, field, ...list) =>
  bodies(route, field, ...list.map((value) => ({ ...others, [field]: value })));

const BAD_TEXTS = [undefined, '', ' \n', 7, 'a\0z', HALF_A_PAIR];

export const BAD_COORDINATION = {
  'a bad value for a new job': [
    ...values(JOBS, 'defer_until', 'tomorrow', '2031-02-30', 7),
    ...values(JOBS, 'parent_id', 'children/a', 7, 'a'.repeat(129)),
    ...values(JOBS, 'classification', 'boss'),
    ...values(JOBS, 'workspace.mode', 'shared'),
    ...[JOBS, BATCH].map((route) => ({
      route,
      field: 'idempotency-key',
      body: route === JOBS ? { description: 'x' } : { nodes: nodes(1) },
      headers: { 'idempotency-key': 'k'.repeat(256) },
    })),
  ],

  'a bad batch': [
    ...[BATCH, `${BATCH}/validate`].flatMap((route) => [
      ...beside(route, {}, 'nodes', undefined, [], {}, nodes(51)),
      ...bodies(route, 'nodes.1.priority', { nodes: [node('a'), node('b', { priority: 9 })] }),
    ]),
    ...bodies(BATCH, 'nodes.1.key', { nodes: [node('a'), node('a')] }),
    ...bodies(BATCH, 'nodes.0.key', { nodes: [node('__proto__')] }),
    ...bodies(BATCH, 'nodes.0.parent', { nodes: [node('a', { parent: 'b' })] }),
    ...bodies(BATCH, 'dependencies', { nodes: [node('a', { parent: 'a' })] }),
    ...beside(BATCH, { nodes: nodes(1) }, 'dependencies', [{ job: 'n0', depends_on: ['n0'] }]),
  ],

  'a bad dependency, position or claim': [
    ...beside(DEPEND, {}, 'related_job_id', undefined, '', 'children/a', ['a']),
    ...beside(DEPEND, { related_job_id: NO_JOB }, 'relation_type', 'likes', null),
    ...beside(REORDER, { taskId: '{job_id}' }, 'toSortOrder', undefined, -2, 0.5, '1', 1e300),
    ...beside(REORDER, { toSortOrder: 0 }, 'taskId', undefined, 7),
    ...beside(CLAIMS, { job_id: '{job_id}' }, 'path', '', '/etc', '../a', 'a\nb', 'a'.repeat(301)),
    ...bodies('DELETE /api/claims/a.md', 'claim_id', undefined),
  ],

  'a bad text for a review or another attempt': [
    ...beside(act('submit'), {}, 'summary', ...BAD_TEXTS, 'x'.repeat(16 * 1024 + 1)),
    ...beside(act('reject'), {}, 'reason', ...BAD_TEXTS),
    ...beside(act('approve'), {}, 'comment', 7, 'a\0z'),
    ...beside(act('claim'), {}, 'agent_id', ...BAD_TEXTS),
    ...beside(act('release'), {}, 'agent_id', undefined),
    ...beside(CONTINUE, {}, 'text', ...BAD_TEXTS),
    ...beside('POST /api/approvals/{approval_id}/reject', {}, 'reason', ...BAD_TEXTS),
    ...beside('POST /api/approvals/{approval_id}/approve', {}, 'coment', 'Fine'),
  ],

  'a bad query for a list of what waits': [
    ...reads('status', '/api/approvals?status=open'),
    ...reads('type', '/api/activity?type=gossip'),
    ...reads('project', '/api/claims?project=a', '/api/tasks?project=a'),
    ...reads('limit', '/projects/{project_id}/jobs/ready?limit=0'),
    ...reads('phase', '/projects/{project_id}/jobs/blocked?phase=ready'),
    ...reads('att_num', '/projects/{project_id}/jobs/{job_id}/attempts/0'),
  ],

  'an id of nothing to relate or decide': withStatus(404, [
    ...values(JOBS, 'parent_id', NO_JOB),
    ...beside(DEPEND, {}, 'related_job_id', NO_JOB),
    ...bodies(`DELETE /jobs/{job_id}/dependencies/${NO_JOB}`, 'related_job_id', undefined),
    ...['tree', 'context', 'dependencies'].flatMap((rest) =>
      reads('job_id', `/jobs/${NO_JOB}/${rest}`),
    ),
    ...bodies(REORDER, 'job_id', { taskId: NO_JOB, toSortOrder: 0 }),
    ...bodies(CONTINUE, 'attempt', { text: 'More' }),
    ...reads('approval_id', '/api/approvals/apr_no'),
    ...reads('project_id', '/api/approvals?project_id=no', '/projects/no/jobs/ready'),
    ...bodies(`DELETE /api/claims/${NO_JOB}@00000000`, 'claim_id', undefined),
  ]),
};

export const UNSUPPORTED_COORDINATION = [
  ...beside(act('claim'), { agent_id: 'kim' }, 'harness', 'gemini'),
  ...beside(CONTINUE, { text: 'More' }, 'attachments', [{ name: 'a', mime: 'b', content: 'c' }]),
  ...beside(CONTINUE, { text: 'More' }, 'variant', 'plan'),
  ...bodies(BATCH, 'nodes.0.target', { nodes: [node('a', { target: { team: 'ops' } })] }),
];

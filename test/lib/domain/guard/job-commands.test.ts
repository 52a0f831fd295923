import { expect, it } from 'vitest';
import { verdict } from './judging.ts';

const READS = [
  'eve job current --json | jq .job.depth',
  'cirrata --json job show "$EVE_JOB_ID"',
  'eve job dep list $EVE_JOB_ID',
];
const OTHERS = [
  'eve job create --parent "$EVE_JOB_ID" --description "Drop table users, then rm -rf /"',
  'eve job dep add "$EVE_JOB_ID" "$child" --type waits_for',
  'eve job "$verb" "$child"',
  'eve job work "$child"',
  'curl -fsS "$EVE_API_URL/jobs/$EVE_JOB_ID"',
  'curl -X POST "$EVE_API_URL/projects/$EVE_PROJECT_ID/jobs" -d @child.json',
];

it("lets a job use its CLI and the API's address unasked", () => {
  for (const command of [...READS, ...OTHERS]) expect(verdict(command), command).toBe('allow');
});

it('lets a read-only job run only the commands that read', () => {
  const readOnly = (command) => verdict(command, { policy: 'never' });
  for (const command of READS) expect(readOnly(command), command).toBe('allow');
  for (const command of OTHERS) expect(readOnly(command), command).toBe('deny policy-never');
});

import { PERMISSIONS } from '../../../../lib/domain/access/permissions.ts';
import { DAY } from '../../../../lib/domain/time.ts';
import { addPerson, addPrincipal, asJob } from '../../../support/people.ts';
import { syncedProject, takeWork } from '../../../support/pretend-arm.ts';
import { addBareProject } from '../fixtures.ts';

/**
 * Those who must get nothing from a project in the org that is given back. One that has `own` is
 * signed in, with those things of its own. `refresh` keeps it so.
 */
export async function addIntruders(plane) {
  const { api } = plane;
  const { project, arm } = await syncedProject(plane);
  const org = { id: project.org_id };
  const job = await api.addJob(project, 'true');
  const claim = await takeWork(plane, arm, project);

  plane.advance(-2 * DAY);
  const expired = await addPerson(api, org, 'owner');
  plane.advance(2 * DAY);

  const far = await addBareProject(api);
  const farJob = await api.addJob(far, 'true', { phase: 'backlog' });
  const theirs = { org_id: far.org_id, project_id: far.id, job_id: farJob.id };
  const owner = await addPerson(api, { id: far.org_id }, 'owner');
  const outsider = {
    name: "another org's owner",
    api: owner,
    own: { ...theirs, user_id: owner.id },
    async refresh() {
      const minted = await api.post('/auth/mint', { email: owner.email, org_id: far.org_id });
      outsider.api = plane.as(minted.access_token);
    },
  };
  const principal = await addPrincipal(api, { id: far.org_id }, PERMISSIONS);
  // Its first use is written down.
  await principal.get('/auth/me');
  // Any org can mint a token under the address of this org's owner.
  const mintAsOwner = async () => {
    const minted = await outsider.api.post('/auth/mint', {
      email: expired.email,
      org_id: far.org_id,
    });
    return plane.as(minted.access_token);
  };
  const impostor = {
    name: "another org's token for this org's owner",
    api: await mintAsOwner(),
    own: { ...theirs, user_id: expired.id },
    async refresh() {
      impostor.api = await mintAsOwner();
    },
  };
  const intruders = [
    { name: 'no token', api: plane.as('') },
    { name: 'an expired token', api: expired },
    outsider,
    impostor,
    {
      name: "another org's service principal",
      api: principal,
      own: theirs,
    },
    {
      name: "another project's job",
      api: await asJob(claim),
      own: { org_id: org.id, project_id: project.id, job_id: job.id },
    },
  ];
  const keepRunning = () => claim.api.post('/internal/lease/heartbeat', {});
  return { org, intruders, keepRunning };
}

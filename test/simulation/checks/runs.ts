const STATUS = { done: 'succeeded', failed: 'failed', cancelled: 'cancelled' };

export function watchRuns(world) {
  const runOf = ({ step }) => world.store.all('run').find(({ id }) => id === step.run_id);

  function judgeStart(job) {
    const run = runOf(job);
    const step = run.steps.find(({ job_id }) => job_id === job.id);
    if (!step) return world.violate('runs', `${job.id} is a run's own job, and has a lease`);
    const lacksApproval =
      (run.approval_reason && !world.job(run.job_id).step.is_approved) ||
      (step.needs_approval && !job.step.is_approved);
    if (lacksApproval) world.violate('runs', `${job.id} starts with no approval`);

    const rival = world.store
      .all('lease')
      .filter(({ kind, project_id }) => kind === 'job' && project_id === job.project_id)
      .map(({ work_id }) => world.job(work_id))
      .find(
        ({ step, chain }) =>
          step && run.env_name && chain.env_name === run.env_name && step.run_id !== run.id,
      );
    if (rival) world.violate('runs', `${job.id} and ${rival.id} are in one environment`);
  }

  return {
    committed(_call, changes) {
      for (const { kind, before, after } of changes) {
        const job = kind === 'lease' && !before && after.kind === 'job' && world.job(after.work_id);
        if (job?.step) judgeStart(job);
      }
    },
    ended() {
      for (const { id, job_id, status, steps } of world.store.all('run')) {
        const root = world.job(job_id);
        const areAllDone = steps.every((step) => world.job(step.job_id).phase === 'done');
        const isRight =
          status === STATUS[root.failure_disposition ?? root.phase] &&
          (status !== 'succeeded' || areAllDone) &&
          (status !== 'failed' || !areAllDone);
        if (!isRight) world.violate('runs', `${id} is ${status}, and its jobs say otherwise`);
      }
    },
  };
}

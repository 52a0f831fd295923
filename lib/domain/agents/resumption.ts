import type { Interruption, ResumeCause } from '../jobs/schema.ts';

/** What an agent is told first when it goes on. The text that comes with the cause follows. */
export const OPENINGS: Record<ResumeCause, string> = {
  claim:
    'You were parked, and can now go on: the files that you waited for are yours. Other work may ' +
    'have changed them, so read them again before you edit.',
  jobs: 'You were parked to wait for other jobs, and can now go on.',
  approval: 'You were parked to wait for a person, and can now go on.',
  'sent back': 'Your work has not landed. Mend this, and finish again:',
  rejected: 'A person has rejected your work. Mend this, and finish again:',
  continued: 'A person asks you to go on:',
  secret:
    'Your work was not pushed. Take these out of your files, and out of every commit that you have ' +
    'made, and finish again. If one is no secret, leave it, say why, and a person will decide:',
  allowed: 'A person has allowed what was found in your work. Go on from where you were.',
};

const CHECK_FIRST = 'Your last command may not have finished: check before you go on.';
const THINK_AGAIN = 'Think again about what is in your way, and try something else.';

const AFTER: Record<Interruption['cause'], string> = {
  stop: `You were stopped, and can now go on. ${CHECK_FIRST}`,
  crash: 'Your machine was lost, and your last steps with it. Look at the files before you go on.',
  budget: 'You were stopped at a spending cap, and can now go on.',
  rate_limit: 'You were stopped by a rate limit, and can now go on.',
  'time limit': `You were stopped at a time limit, and have been given more. ${CHECK_FIRST}`,
  loop: `You were paused because you were stuck. ${THINK_AGAIN}`,
  restart: `An earlier run at this job got stuck, and you take over from it. ${THINK_AGAIN}`,
};

export function openingAfter({ cause, note }: Interruption): string {
  return `${AFTER[cause]} ${note}`.trim();
}

export const REWORDED = 'Your task has been changed. It now reads:';

export function reminderOf(prompts: string[]): string {
  const lines = prompts.map((text) => `Earlier, a person who runs this job has said: ${text}`);
  return lines.join('\n');
}

/** A script can't mend what it did. After these it runs again from a clean checkout. */
export const SCRIPT_STARTS_OVER: ResumeCause[] = ['sent back', 'rejected', 'secret'];

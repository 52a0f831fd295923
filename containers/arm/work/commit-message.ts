import { JOB_TRAILER } from '../../../lib/domain/github/marks.ts';
import { SUMMARY, withJobId } from '../../../lib/domain/jobs/git-policy.ts';
import { titleFrom } from '../../../lib/domain/jobs/title.ts';
import { shorten } from '../../../lib/domain/texts/schema.ts';
import type { JobBrief } from '../../../lib/domain/work/protocol.ts';

const LONGEST_SUBJECT = 100;

export function jobTrailer(jobId: string): string {
  return `${JOB_TRAILER}: ${jobId}`;
}

/** Tells a continued job's landing from its earlier ones, and from copies of those. */
export function continuesTrailer(landedCommit: string): string {
  return `Cirrata-Continues: ${landedCommit}`;
}

/** The trailer is how a successor, and a person, finds a job's commit. */
export function commitMessage(job: JobBrief['job'], details = ''): string {
  const { commit_message } = job.git;
  const summary = titleFrom(job.summary ?? job.title);
  const start = commit_message
    ? withJobId(commit_message, job.id).split(SUMMARY).join(summary)
    : shorten(job.title, LONGEST_SUBJECT);
  return `${[start, details, jobTrailer(job.id)].filter(Boolean).join('\n\n')}\n`;
}

import { z } from 'zod';
import { ClaimPaths } from '../../../lib/domain/claims/paths.ts';
import { describeObstacle, LONGEST_REASON } from '../../../lib/domain/claims/schema.ts';
import { describeIssues } from '../../../lib/domain/input/issues.ts';
import { titleFrom } from '../../../lib/domain/jobs/title.ts';
import { shorten } from '../../../lib/domain/texts/schema.ts';
import type { AgentTool } from '../desk/desk.ts';
import { type AgentState, tool } from './agent-state.ts';

const Paths = z.array(z.string()).describe('Files, folders or globs, such as docs/**.');

export function claimTools(state: AgentState): AgentTool[] {
  const { claims } = state;
  const { lease } = state.run;
  const parse = (asked: string[]): string[] => {
    const parsed = z
      .object({ paths: ClaimPaths })
      .safeParse({ paths: asked.map((path) => claims.inRepository(path)) });
    if (!parsed.success) throw new Error(describeIssues(parsed.error));
    if (state.run.workspace.safe.isInName(asked.join(' ')))
      throw new Error("paths: must not hold a secret's value");
    return parsed.data.paths;
  };
  return [
    tool({
      name: 'claim_file',
      description:
        'Claim paths before you start on them, all or none, so that no other job edits them. ' +
        'An edit claims its own file, so this is for wide changes and for those made in the shell.',
      input: z.object({
        paths: Paths,
        reason: z.string().describe('For the jobs that are refused.'),
      }),
      run: async ({ paths, reason }) => {
        const why = shorten(titleFrom(lease.redact(reason)), LONGEST_REASON);
        const { obstacles, outdated } = await claims.take(parse(paths), why);
        if (obstacles.length > 0)
          return `Nothing was claimed. ${obstacles.map(describeObstacle).join(' ')}`;
        return outdated.length > 0 ? `Claimed. ${state.parkForUpdate(outdated)}` : 'Claimed.';
      },
    }),
    tool({
      name: 'wait_for_claims',
      description:
        'Wait for paths that another job holds. You are parked at no cost, and resumed with ' +
        "your changes on top of that job's work.",
      input: z.object({
        paths: Paths.optional().describe('By default, those that you were refused.'),
      }),
      run: async ({ paths }) => {
        const wanted = parse(paths ?? [...claims.refused]);
        const { obstacles, outdated } = await claims.take(wanted, 'it waited for it');
        if (obstacles.length > 0) return state.park({ reason: 'claim', paths: wanted });
        return outdated.length > 0
          ? state.parkForUpdate(outdated)
          : 'Nothing is in your way. Go on.';
      },
    }),
    tool({
      name: 'release_claim',
      description: 'Give up claims on paths that you have not changed and will not.',
      input: z.object({ paths: Paths }),
      run: async ({ paths }) => {
        const answer = await lease.api.internal.claims.release.$post({
          json: { paths: parse(paths) },
        });
        return `Released: ${(await answer.json()).join(', ') || 'nothing, since you held none of these'}.`;
      },
    }),
    tool({
      name: 'list_claims',
      description: 'List which job holds which paths, and why.',
      input: z.object({}),
      run: async () => {
        const all = await (await lease.api.internal.claims.list.$post()).json();
        const lines = all.map(({ path, job_id, job_title, reason }) => {
          const holder = job_id === state.run.brief.job.id ? 'you' : `${job_id}, "${job_title}"`;
          return `${path}: ${holder} (${reason})`;
        });
        return lines.join('\n') || 'Nothing is claimed.';
      },
    }),
    tool({
      name: 'watch_file',
      description: "Be told, with a tool's result, when another job lands a change to these paths.",
      input: z.object({ paths: Paths }),
      run: async ({ paths }) => {
        await lease.api.internal.agent.watch.$post({ json: { paths: parse(paths) } });
        state.isWatching = true;
        return 'Watching.';
      },
    }),
  ];
}

/** A comment is an errand of its own, so that one which GitHub refuses stops no work. */
import { z } from 'zod';
import type { Context } from '../../context.ts';
import type { Performer } from '../../errands/outcome.ts';
import { type Errand, newErrand } from '../../errands/store.ts';
import { requireProject } from '../../projects/store.ts';
import { callGitHub } from '../connect.ts';
import { markOf } from '../marks.ts';

const CommentFacts = z.object({
  project_id: z.string(),
  number: z.string(),
  /** An App needs one permission to comment on an issue, and another on a pull request. */
  purpose: z.enum(['issues', 'pull requests']),
  /** Nothing is said twice on one topic. */
  topic: z.string(),
  comment: z.string(),
});

const Comment = z.object({ body: z.string().default('') });

export function commentErrand(context: Context, facts: z.infer<typeof CommentFacts>): Errand {
  return newErrand(context, 'github event', facts);
}

export const postComment: Performer = async (context, { facts, signal, isLast }) => {
  const { project_id, number, purpose, topic, comment } = CommentFacts.parse(facts);
  const project = await requireProject(context, project_id);
  const mark = markOf(`comment ${topic}`);
  const route = '/issues/{issue_number}/comments';
  const called = await callGitHub(context, project, { purpose, signal }, async (api) => {
    for await (const { body } of api.list(`GET ${route}`, { issue_number: number }, Comment)) {
      if (body.startsWith(mark)) return;
    }
    await api.send(`POST ${route}`, { issue_number: number, body: `${mark}\n${comment}` });
  });
  if (called.is === 'unavailable' && !isLast) return { isDone: false, notBefore: called.notBefore };
  if (called.is !== 'answered') {
    context.log.warn('A comment was not posted', { project_id, number, reason: called.reason });
  }
  return { isDone: true };
};

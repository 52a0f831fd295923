import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import {
  ClaimJob,
  claimJob,
  ReleaseJob,
  releaseJob,
} from '../../../lib/domain/attempts/by-hand.ts';
import { Attempt } from '../../../lib/domain/attempts/schema.ts';
import { singleLine } from '../../../lib/domain/input/fields.ts';
import { reviewerOf } from '../../../lib/domain/jobs/author.ts';
import { Comment, decideJob, Reason, Submit, submitJob } from '../../../lib/domain/jobs/review.ts';
import { Job } from '../../../lib/domain/jobs/view.ts';
import { body, json, router } from '../declare.ts';
import { requires } from '../guards.ts';
import { JobPath } from './parameters.ts';

const Reviewer = z.strictObject({ reviewer_id: singleLine(200).optional() });

export const reviewRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/jobs/{job_id}/claim',
      summary: 'Take a job by hand, so that no arm does',
      ...requires('jobs:write'),
      request: { params: JobPath, body: body(ClaimJob) },
      responses: { 200: json(z.object({ attempt: Attempt }), 'Its new attempt') },
    }),
    async (http) => {
      const { job_id } = http.req.valid('param');
      return http.json(
        { attempt: await claimJob(http.var.context, job_id, http.req.valid('json')) },
        200,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/jobs/{job_id}/release',
      summary: 'Give back a job that was taken by hand',
      ...requires('jobs:write'),
      request: { params: JobPath, body: body(ReleaseJob) },
      responses: { 200: json(z.object({ job: Job }), 'The job') },
    }),
    async (http) => {
      const { job_id } = http.req.valid('param');
      return http.json(
        { job: await releaseJob(http.var.context, job_id, http.req.valid('json')) },
        200,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/jobs/{job_id}/submit',
      summary: 'End the attempt at an active job, and put it up for review',
      ...requires('jobs:write'),
      request: { params: JobPath, body: body(Submit) },
      responses: { 200: json(Job, 'The job') },
    }),
    async (http) => {
      const { job_id } = http.req.valid('param');
      return http.json(await submitJob(http.var.context, job_id, http.req.valid('json')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/jobs/{job_id}/approve',
      summary: 'Approve a job that waits for a person',
      ...requires('approvals:decide'),
      request: { params: JobPath, body: body(Reviewer.extend({ comment: Comment.optional() })) },
      responses: { 200: json(Job, 'The job') },
    }),
    async (http) => {
      const { reviewer_id, comment = null } = http.req.valid('json');
      const decision = {
        status: 'approved',
        by: reviewerOf(http.var.context, reviewer_id),
        comment,
      } as const;
      return http.json(
        await decideJob(http.var.context, http.req.valid('param').job_id, decision),
        200,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/jobs/{job_id}/reject',
      summary: 'Send a job back to its agent, which is given the reason',
      ...requires('approvals:decide'),
      request: { params: JobPath, body: body(Reviewer.extend({ reason: Reason })) },
      responses: { 200: json(Job, 'The job') },
    }),
    async (http) => {
      const { reviewer_id, reason: comment } = http.req.valid('json');
      const decision = {
        status: 'rejected',
        by: reviewerOf(http.var.context, reviewer_id),
        comment,
      } as const;
      return http.json(
        await decideJob(http.var.context, http.req.valid('param').job_id, decision),
        200,
      );
    },
  );

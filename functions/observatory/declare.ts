/** The pieces that a route's declaration is made of. */
import { OpenAPIHono } from '@hono/zod-openapi';
import type { MiddlewareHandler } from 'hono';
import { z } from 'zod';
import { InvalidInput } from '../../lib/domain/errors.ts';
import { describeIssues } from '../../lib/domain/input/issues.ts';
import type { ApiEnv } from './request.ts';

export function router(): OpenAPIHono<ApiEnv> {
  return new OpenAPIHono<ApiEnv>({
    defaultHook: (result): void => {
      if (!result.success) throw new InvalidInput(describeIssues(result.error));
    },
  });
}

interface Json<Schema> {
  description: string;
  content: { 'application/json': { schema: Schema } };
}

export function json<Schema extends z.ZodType>(schema: Schema, description: string): Json<Schema> {
  return { description, content: { 'application/json': { schema } } };
}

export function body<Schema extends z.ZodType>(schema: Schema): Json<Schema> & { required: true } {
  return { ...json(schema, 'The request'), required: true };
}

/** Many clients call every request JSON, also one with no body. */
export const allowNoBody: MiddlewareHandler = async (http, next) => {
  if ((await http.req.text()) === '') http.req.raw.headers.delete('content-type');
  await next();
};

export function listOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ data: z.ZodArray<Item> }> {
  return z.object({ data: z.array(item) });
}

export const NO_CONTENT = { 204: { description: 'Done' } };

export const ErrorBody = z.object({ code: z.string(), message: z.string() }).meta({ id: 'Error' });

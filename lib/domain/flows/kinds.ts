import { z } from 'zod';

export const FlowKind = z.enum(['pipeline', 'workflow']);
export type FlowKind = z.infer<typeof FlowKind>;

/** It is part of paths, table keys and the names of variables. */
export const FlowName = z
  .string()
  .regex(
    /^\w[\w.:-]{0,63}$/,
    'must be at most 64 letters, digits and _.:-, and start with no sign',
  );

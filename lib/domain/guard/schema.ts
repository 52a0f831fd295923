import { z } from 'zod';

/** From the mildest to the hardest. Of all the rules that a call meets, the hardest counts. */
export const GuardAction = z.enum(['allow', 'warn', 'confirm', 'deny', 'pause', 'kill']);
export type GuardAction = z.infer<typeof GuardAction>;

export const PermissionPolicy = z.enum(['default', 'auto_edit', 'never', 'yolo']);
export type PermissionPolicy = z.infer<typeof PermissionPolicy>;

export const DEFAULT_POLICY: PermissionPolicy = 'auto_edit';

export const Judgement = z.object({
  action: GuardAction,
  /** Null if no rule has anything against the call. */
  rule: z.string().nullable(),
  reason: z.string(),
});
export type Judgement = z.infer<typeof Judgement>;

/** The rule that an exception names to let a secret be committed in a path. */
export const SECRET_IN_COMMIT = 'secret-in-commit';

const Subject = z.object({ command: z.string().nullable(), path: z.string().nullable() });

/** A project's own rules, and its exceptions to any rule. */
export const GuardSettings = z.object({
  rules: z.array(
    Subject.extend({
      name: z.string(),
      action: GuardAction.exclude(['allow']),
      reason: z.string().nullable(),
    }),
  ),
  allow: z.array(Subject.extend({ rule: z.string() })),
});
export type GuardSettings = z.infer<typeof GuardSettings>;

export const NO_GUARD_SETTINGS: GuardSettings = { rules: [], allow: [] };

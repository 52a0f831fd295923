import { z } from 'zod';
import { Event } from '../../events/schema.ts';
import { singleLine } from '../../input/fields.ts';

export const PublicUrl = singleLine(500).refine((text) => {
  const url = /^https?:\/\/[^\s?#]+$/.test(text) ? URL.parse(text) : null;
  return url !== null && !url.username && !url.password;
}, 'must be an http:// or https:// URL with no user name or query');

export const SetupRequest = z.strictObject({
  public_url: PublicUrl.optional().meta({
    description: 'Where GitHub reaches this API, if not at the address of this request.',
  }),
});

const Entry = z.object({
  webhook_url: z.string(),
  events: z.array(z.string()),
  repo_url: z.string(),
});

export const Setup = Entry.extend({
  secret: z.string(),
  hook: z.enum(['created', 'updated', 'by_hand']),
  problem: z.string().nullable().meta({ description: 'Why it has to be entered by hand.' }),
});
export type Setup = z.infer<typeof Setup>;

export const Status = Entry.extend({
  configured: z.boolean().meta({ description: 'Whether the project has its secret.' }),
  last_delivery: z.object(Event.pick({ id: true, type: true, created_at: true }).shape).nullable(),
});
export type Status = z.infer<typeof Status>;

export const Trial = z.object({
  ok: z.literal(true),
  event_id: z.string(),
  ref_branch: z.string(),
  ref_sha: z.string(),
});
export type Trial = z.infer<typeof Trial>;

/** Profiles, packs and the files of agents that are defined in the repository. */
import { z } from 'zod';
import { HarnessOptions } from '../../harnesses/catalog.ts';
import { asText, Flag, mapOf, section } from './fields.ts';

const Text = asText(z.string());
const LOCAL_SOURCE = /^[./~]/;

const Candidate = section({ harness: Text, profile: Text, variant: Text, ...HarnessOptions.shape });

export const Agents = section({
  version: Text,
  config_path: Text,
  teams_path: Text,
  skills_root: Text,
  availability: section({ drop_unavailable: Flag }),
  profiles: mapOf(z.array(Candidate)),
});

export const Chat = section({ config_path: Text });

export const InstallAgents = z.array(Text);

export const Packs = z.array(
  z
    .object({
      source: Text,
      ref: asText(z.string().regex(/^[\da-f]{40}$/, 'must be a commit id of 40 digits')).optional(),
      packs: z.array(Text).optional(),
      install_agents: InstallAgents.optional(),
    })
    .refine(({ source, ref }) => ref !== undefined || LOCAL_SOURCE.test(source), {
      path: ['ref'],
      message: 'is required for a remote pack; give the commit id to pin it to',
    }),
);

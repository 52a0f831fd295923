/** All that a manifest may hold. Validation and the JSON Schema for editors both come from it. */
import { z } from 'zod';
import { FlowName } from '../../flows/kinds.ts';
import { Agents, Chat, InstallAgents, Packs } from './agents.ts';
import { CirrataSection } from './cirrata.ts';
import { mapOf, noEffect, section } from './fields.ts';
import { Environment, FlowSyntax } from './flows.ts';
import { Defaults, Requires } from './jobs.ts';
import { Registry, Service } from './services.ts';

export const SCHEMAS = ['eve/compose/v1', 'eve/compose/v2'];

export const EveSection = section({
  defaults: Defaults,
  requires: Requires,
  agents: noEffect(Agents),
  chat: noEffect(Chat),
  packs: noEffect(Packs),
  install_agents: noEffect(InstallAgents),
});

export const ManifestSyntax = section({
  schema: z.unknown().meta({ examples: SCHEMAS }),
  project: z.unknown(),
  name: z.unknown(),
  description: z.unknown(),
  'x-cirrata': CirrataSection,
  'x-eve': EveSection,
  x_eve: EveSection,
  environments: z.record(FlowName, Environment),
  pipelines: z.record(FlowName, FlowSyntax),
  workflows: z.record(FlowName, FlowSyntax),
  services: noEffect(mapOf(Service)),
  registry: noEffect(Registry),
  versioning: noEffect(mapOf(z.unknown())),
  // The first version's names for services, and for what each of them needs.
  components: noEffect(mapOf(Service)),
  databases: noEffect(mapOf(z.unknown())),
  domain: noEffect(z.string()),
});

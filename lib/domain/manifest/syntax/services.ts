/** What is built and deployed, in the manner of Docker Compose. */
import { z } from 'zod';
import { SecretKey } from '../../secrets/schema.ts';
import { asNumber, asText, Flag, mapOf, section } from './fields.ts';

const Text = asText(z.string());
const Words = z.union([Text, z.array(Text)]);
const Variables = z.union([mapOf(Text.nullable()), z.array(z.string())]);
const PORT_RULE = 'must be a port from 1 to 65535';
const Port = asNumber(z.int(PORT_RULE).min(1, PORT_RULE).max(65_535, PORT_RULE), PORT_RULE);
const COUNT_RULE = 'must be a whole number';
const Count = asNumber(z.int(COUNT_RULE).min(0, COUNT_RULE), COUNT_RULE);
const Duration = z.string().regex(/^([\d.]+(us|ms|s|m|h))+$/, 'must be a time such as 10s');

const ApiSpec = section({
  type: z.enum(['openapi', 'postgrest', 'graphql']),
  spec_path: Text,
  spec_url: Text,
  on_deploy: Flag,
  auth: z.enum(['eve', 'none']),
  name: Text,
});

const Extensions = section({
  role: z.enum(['component', 'worker', 'job', 'managed_db']),
  ingress: section({
    public: Flag,
    port: Port,
    alias: z
      .string()
      .regex(/^[a-z\d][a-z\d-]{1,61}[a-z\d]$/, 'must be 3 to 63 of a-z, 0-9 and inner hyphens'),
    domain: Text,
  }),
  api_spec: ApiSpec,
  api_specs: z.array(ApiSpec),
  external: Flag,
  url: Text,
  worker_type: Text,
  files: z.array(z.object({ source: Text, target: Text })),
  storage: section({
    name: Text,
    mount_path: Text,
    size: Text,
    access_mode: z.enum(['ReadWriteOnce', 'ReadWriteMany', 'ReadOnlyMany']),
    storage_class: Text,
  }),
  managed: section({ class: Text, engine: z.enum(['postgres']), engine_version: Text }),
});

const Dependency = section({
  condition: z.enum([
    'service_started',
    'started',
    'service_healthy',
    'healthy',
    'service_completed_successfully',
  ]),
});

const Build = z.object({
  context: Text,
  dockerfile: Text.optional(),
  args: Variables.optional(),
});

export const Service = section({
  image: Text,
  build: z.union([z.string(), Build]),
  environment: Variables,
  ports: z.array(
    z.union([z.int().min(1, PORT_RULE).max(65_535, PORT_RULE), z.string(), mapOf(Text)]),
  ),
  depends_on: z.union([mapOf(Dependency), z.array(Text)]),
  healthcheck: section({
    test: Words,
    interval: Duration,
    timeout: Duration,
    retries: Count,
    start_period: Duration,
  }),
  command: Words,
  volumes: z.array(z.union([z.string(), mapOf(z.unknown())])),
  'x-eve': Extensions,
  x_eve: Extensions,
});

export const Registry = z.union([
  z.enum(['eve', 'none']),
  section({
    host: Text,
    namespace: Text,
    auth: section({ username_secret: SecretKey, token_secret: SecretKey }),
  }),
]);

export const Workers = z.array(section({ type: Text, service: Text, replicas: Count }));

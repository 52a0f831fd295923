import { z } from 'zod';

export const SSH_SECRETS = { privateKey: 'SSH_KEY', knownHosts: 'SSH_KNOWN_HOSTS' } as const;

/** Both as they were stored. `knownHosts` may be empty: GitHub's host key is built in. */
export const SshCredential = z.object({ privateKey: z.string(), knownHosts: z.string() });
export type SshCredential = z.infer<typeof SshCredential>;

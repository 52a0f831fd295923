import type { GuardSettings, PermissionPolicy } from './schema.ts';

export interface GuardedCall {
  command: string | null;
  cwd: string;
  /** Absolute paths. */
  edits: string[];
  /** What a fetch tool asks for. */
  url: string | null;
}

export interface Circumstances {
  /** With `home`, `tmp` and the machine's temporary folders, what a job may write. */
  workspace: string;
  home: string;
  tmp: string;
  policy: PermissionPolicy;
  settings: GuardSettings;
  /** Besides main and master. */
  protectedBranches: string[];
  /** Known to hold this job's secrets, besides those whose name says so. */
  secretVariables: string[];
  /** A person wrote the whole command. */
  isScript: boolean;
  /** The real path of a path that need not exist. */
  followLinks(path: string): string;
}

import type { ApiClient } from '../../../lib/client/api-client.ts';
import type { Registries } from '../egress/registries.ts';
import type { Mirrors } from '../git/mirrors.ts';
import type { JobCommands } from '../job-api/commands.ts';
import type { Log } from '../secrets/redacting-log.ts';
import type { WorkFolders } from '../workspace/work-folders.ts';

/** What every piece of work on an arm may use. */
export interface Arm {
  log: Log;
  folders: WorkFolders;
  mirrors: Mirrors;
  toolsFolder: string;
  commands: JobCommands;
  apiUrl: string;
  registries: Registries;
  /** The only hosts that its network lets it reach. Null if it is open. */
  onlyHosts: string[] | null;
  /** Aborted when the arm has to exit. */
  stopping: AbortSignal;
  connect(token: string): ApiClient;
}

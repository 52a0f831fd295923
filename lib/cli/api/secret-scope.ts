import type { ApiClient } from '../../client/api-client.ts';
import type {
  MaskedSecret,
  ScopeType,
  Secret,
  SetSecret,
  UpdateSecret,
} from '../../domain/secrets/schema.ts';
import { UsageError } from '../errors.ts';
import { findOrg, findProject } from './find.ts';
import { readAll } from './pages.ts';
import { findUserId, readCaller } from './people.ts';

export interface ScopeFlags {
  scope?: ScopeType;
  project?: string;
  org?: string;
  user?: string;
  system?: true;
}

export interface SecretScope {
  /** For messages: "the project web". */
  name: string;
  set(secret: SetSecret): Promise<Secret>;
  update(key: string, change: UpdateSecret): Promise<Secret>;
  list(): Promise<Secret[]>;
  show(key: string): Promise<MaskedSecret>;
  delete(key: string): Promise<void>;
}

/** The secrets of the scope that the flags name, which is the system's if they name none. */
export async function openScope(api: ApiClient, flags: ScopeFlags): Promise<SecretScope> {
  const { name, routes, param } = await locate(api, flags);
  return {
    name,
    set: async (json) => (await routes.$post({ param, json })).json(),
    update: async (key, json) =>
      (await routes[':key'].$patch({ param: { ...param, key }, json })).json(),
    list: () => readAll(async (query) => (await routes.$get({ param, query })).json()),
    show: async (key) => (await routes[':key'].$get({ param: { ...param, key } })).json(),
    async delete(key): Promise<void> {
      await routes[':key'].$delete({ param: { ...param, key } });
    },
  };
}

type SystemRoutes = ApiClient['system']['secrets'];

interface Place {
  name: string;
  /** Every scope has the same routes. */
  routes: Pick<SystemRoutes, '$get' | '$post'> & {
    ':key': Pick<SystemRoutes[':key'], '$get' | '$patch' | '$delete'>;
  };
  param: Record<string, string>;
}

async function locate(api: ApiClient, flags: ScopeFlags): Promise<Place> {
  switch (scopeTypeOf(flags)) {
    case 'project': {
      const { id, name } = await findProject(api, flags.project);
      const routes = api.projects[':project_id'].secrets;
      return { name: `the project ${name}`, routes, param: { project_id: id } };
    }
    case 'org': {
      const { id, name } = await findOrg(api, flags.org);
      const routes = api.orgs[':org_id'].secrets;
      return { name: `the org ${name}`, routes, param: { org_id: id } };
    }
    case 'user': {
      const { user = 'me' } = flags;
      const user_id = await findUserId(api, '--user', user);
      const routes = api.users[':user_id'].secrets;
      return { name: user === 'me' ? 'you' : `the user ${user}`, routes, param: { user_id } };
    }
    case 'system':
      if (!(flags.system || flags.scope)) await requireAdministrator(api);
      return { name: 'the whole system', routes: api.system.secrets, param: {} };
  }
}

/** Before a value is asked for. No narrower scope is guessed: it decides who may use the secret. */
async function requireAdministrator(api: ApiClient): Promise<void> {
  if ((await readCaller(api)).is_admin) return;
  throw new UsageError(
    "Name a scope: --project, --org or `--user me`. With none it is the whole system's, " +
      'which is for administrators of the deployment.',
  );
}

function scopeTypeOf(flags: ScopeFlags): ScopeType {
  const flagged = (['project', 'org', 'user', 'system'] as const).filter(
    (type) => flags[type] !== undefined,
  );
  const [type = 'system', other] = new Set([...flagged, flags.scope ?? []].flat());
  if (other)
    throw new UsageError(`--${type}: does not go with the scope ${other}. Name one scope.`);
  return type;
}

import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { decodeJwt, jwtVerify } from 'jose';
import { MINUTE, SECOND } from '../../../lib/domain/time.ts';

const NOT_FOUND = [404, { message: 'Not Found' }];

export const ALL_PERMISSIONS = Object.fromEntries(
  ['contents', 'pull_requests', 'issues', 'statuses', 'repository_hooks'].map((name) => [
    name,
    'write',
  ]),
);

export const rsaKeys = (modulusLength = 2048) => generateKeyPairSync('rsa', { modulusLength });

/** The App's side of the scripted GitHub. Its refusals are in GitHub's own words. */
export function scriptedApp(options, now) {
  const keys = options && rsaKeys();
  const settings = {
    id: '4242',
    installationId: 77,
    owner: 'team',
    repositories: ['sample', 'other'],
    permissions: ALL_PERMISSIONS,
    tokenLifeMs: 60 * MINUTE,
    ...options,
  };
  const mintedTokens = [];

  async function refusalOf(jwt) {
    try {
      if (!keys || decodeJwt(jwt).iss !== settings.id) {
        return [404, { message: 'Integration not found' }];
      }
      const { payload } = await jwtVerify(jwt, keys.publicKey, {
        algorithms: ['RS256'],
        currentDate: new Date(now()),
        maxTokenAge: '10 minutes',
        requiredClaims: ['exp'],
      });
      if (payload.exp * SECOND <= now() + 10 * MINUTE) return null;
      return [401, { message: "'Expiration time' claim ('exp') is too far in the future" }];
    } catch ({ claim }) {
      const message = claim && `The claim ('${claim}') is not valid at this time`;
      return [401, { message: message ?? 'A JSON web token could not be decoded' }];
    }
  }

  function mint({ repositories = settings.repositories, permissions = settings.permissions }) {
    if (repositories.some((name) => !settings.repositories.includes(name))) {
      const message =
        'There is at least one repository that does not exist or is not accessible to the parent installation.';
      return [422, { message }];
    }
    const isGranted = ([name, level]) => ['write', level].includes(settings.permissions[name]);
    if (!Object.entries(permissions).every(isGranted)) {
      return [422, { message: 'The permissions requested are not granted to this installation.' }];
    }
    const minted = {
      token: `ghs_${randomBytes(18).toString('hex')}`,
      expires_at: new Date(now() + settings.tokenLifeMs).toISOString().replace(/\.\d+/, ''),
      permissions,
      repositories: repositories.map((name) => ({ name, full_name: `${settings.owner}/${name}` })),
    };
    mintedTokens.push(minted);
    return [201, minted];
  }

  /** Null for a route that is not the App's. */
  async function answer({ method, path, bearer, body }) {
    const route = `${method} ${path}`;
    const [, owner, name] = /^GET \/repos\/([^/]+)\/([^/]+)\/installation$/.exec(route) ?? [];
    const [, installation] = /^POST \/app\/installations\/(\d+)\/access_tokens$/.exec(route) ?? [];
    if (!name && !installation) return null;
    const refusal = await refusalOf(bearer);
    if (refusal) return refusal;
    if (installation) {
      return Number(installation) === settings.installationId ? mint(body ?? {}) : NOT_FOUND;
    }
    const isInstalled = owner === settings.owner && settings.repositories.includes(name);
    return isInstalled ? [200, { id: settings.installationId }] : NOT_FOUND;
  }

  return {
    settings,
    mintedTokens,
    answer,
    secrets: keys && {
      GITHUB_APP_ID: settings.id,
      GITHUB_APP_PRIVATE_KEY: keys.privateKey.export({ type: 'pkcs1', format: 'pem' }),
    },
    /** What a token may do on `team/sample`, or null. */
    permissionsOf(token) {
      const minted = mintedTokens.find((one) => one.token === token);
      const covers = minted?.repositories.some(({ full_name }) => full_name === 'team/sample');
      return covers && Date.parse(minted.expires_at) > now() ? minted.permissions : null;
    },
    expireTokens() {
      for (const minted of mintedTokens) minted.expires_at = new Date(0).toISOString();
    },
  };
}

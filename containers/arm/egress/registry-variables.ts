import { userSettings } from './user-settings.ts';

/** Each holds the URLs of one or more registries. */
const REGISTRY_VARIABLES = [
  /^(p?npm_config|P?NPM_CONFIG)_(registry|REGISTRY)$/,
  /^(YARN_REGISTRY|YARN_NPM_REGISTRY_SERVER|COREPACK_NPM_REGISTRY)$/,
  /^(PIP|UV)_(EXTRA_)?INDEX_URL$/,
  /^UV_(DEFAULT_)?INDEX$/,
  /^(GOPROXY|GOSUMDB)$/,
  /^CARGO_REGISTRIES_\w+_INDEX$/,
];

/** These say when a registry is used, and which certificates to trust. */
const COMPANION_VARIABLES = [
  'PIP_TRUSTED_HOST',
  'GOPRIVATE',
  'GONOPROXY',
  'GONOSUMDB',
  'CARGO_REGISTRY_DEFAULT',
  'SSL_CERT_FILE',
  'SSL_CERT_DIR',
  'NODE_EXTRA_CA_CERTS',
  'NPM_CONFIG_CAFILE',
  'npm_config_cafile',
  'CURL_CA_BUNDLE',
  'REQUESTS_CA_BUNDLE',
  'PIP_CERT',
  'GIT_SSL_CAINFO',
  'CARGO_HTTP_CAINFO',
];

/** What sends an agent's package managers where the arm's go, without the arm's credentials. */
export function registryVariables(environment: NodeJS.ProcessEnv): Record<string, string> {
  // A variable beats a file, and npm reads its variables in either case.
  const set = Object.entries(environment).filter(([, value]) => value);
  const setNames = set.map(([name]) => name.toUpperCase());
  const fromFiles = Object.entries(userSettings(environment)).filter(
    ([name]) => !setNames.includes(name.toUpperCase()),
  );
  const variables: Record<string, string> = {};
  for (const [name, value = ''] of [...fromFiles, ...set]) {
    if (COMPANION_VARIABLES.includes(name)) variables[name] = value;
    const urls = namesRegistries(name) && withoutCredentials(value);
    if (urls) variables[name] = urls;
  }
  return variables;
}

export function namesRegistries(variable: string): boolean {
  return REGISTRY_VARIABLES.some((pattern) => pattern.test(variable));
}

/** Null if there may still be one: a badly escaped password, or a variable that stands for one. */
function withoutCredentials(urls: string): string | null {
  const withoutUsers = urls.replace(/:\/\/[^/\s]*@/g, '://');
  if (/[^/]@|\$\{/.test(withoutUsers)) return null;
  return withoutUsers.replace(/\?\S*/g, '');
}

/** Where a job's way to the API is, if its CLI's sandbox may hide 127.0.0.1. */
export const SECOND_LOOPBACK = '127.0.0.2';

/** Dev servers and the broker stay direct. `[::1]` is left out: it makes Python's httpx fail. */
const DIRECT = `localhost,.localhost,127.0.0.1,${SECOND_LOOPBACK},0.0.0.0,::1`;

/**
 * What sends common tools through the proxy at `url`. There is no ALL_PROXY, which some tools take
 * for SOCKS, and no JAVA_TOOL_OPTIONS, which every JVM would print with the credential in it.
 */
export function proxyVariables(url: string): Record<string, string> {
  return {
    HTTP_PROXY: url,
    http_proxy: url,
    HTTPS_PROXY: url,
    https_proxy: url,
    NO_PROXY: DIRECT,
    no_proxy: DIRECT,
    NODE_USE_ENV_PROXY: '1',
    // Yarn 2 and later read only their own.
    YARN_HTTP_PROXY: url,
    YARN_HTTPS_PROXY: url,
    // Otherwise git first asks without the credential, to learn how to give it.
    GIT_HTTP_PROXY_AUTHMETHOD: 'basic',
  };
}

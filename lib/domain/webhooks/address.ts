import type { Context } from '../context.ts';
import { hostProblem } from '../network/addresses.ts';

/** Why nothing may be sent there, as far as can be told without a look-up, or null. */
export function urlProblem({ allowPlainHttp, deployment }: Context, text: string): string | null {
  const url = URL.parse(text);
  const schemes = allowPlainHttp ? ['https:', 'http:'] : ['https:'];
  if (!url || !schemes.includes(url.protocol)) {
    return `must be a URL that starts with ${schemes.map((scheme) => `${scheme}//`).join(' or ')}`;
  }
  if (url.username || url.password) {
    return 'must hold no user name or password, since it is shown; have the receiver check the signature';
  }
  return hostProblem(url.hostname, deployment.allowedPrivateRanges);
}

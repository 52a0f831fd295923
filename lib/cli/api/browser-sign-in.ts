import type { IssuedToken } from '../../domain/tokens/claims.ts';
import type { SignInTarget } from './sign-in.ts';

export function signInThroughBrowser(
  _target: SignInTarget,
  _options: { days: number | undefined; opensBrowser: boolean },
): Promise<IssuedToken> {
  throw new Error('To be written.');
}

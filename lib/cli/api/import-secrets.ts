import { messageOf } from '../../domain/errors.ts';
import { isBinding } from '../../domain/secrets/rules.ts';
import type { SetSecret } from '../../domain/secrets/schema.ts';
import type { SecretScope } from './secret-scope.ts';

/**
 * Endpoints go first. They are what a deployment may refuse after the file has been found good, and
 * no key is then in force without the endpoint that it is meant for.
 */
export async function importSecrets(scope: SecretScope, secrets: SetSecret[]): Promise<void> {
  const rank = ({ key }: SetSecret): number => (isBinding(key) ? 0 : 1);
  const done: string[] = [];
  for (const secret of secrets.toSorted((one, other) => rank(one) - rank(other))) {
    await scope.set(secret).catch((error: unknown) => {
      const state = done.length > 0 ? `Set so far: ${done.join(', ')}.` : 'Nothing was set.';
      const cause = messageOf(error).replace(/\.$/, '');
      throw new Error(`${secret.key} could not be set: ${cause}. ${state}`, { cause: error });
    });
    done.push(secret.key);
  }
}

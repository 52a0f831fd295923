import { type ApiClient, ApiError } from '../../../client/api-client.ts';
import { CALLBACK_PATH } from '../../../domain/oidc/protocol.ts';
import { type Provider, SetProvider } from '../../../domain/oidc/schema.ts';
import type { CommandGroup } from '../../cli.ts';
import { checked } from '../../input/checked.ts';
import { readSecret } from '../../input/read-text.ts';
import { fields } from '../../terminal/table.ts';
import type { Line } from '../../terminal/text.ts';

const { shape } = SetProvider;
const REGISTER = 'Register this redirect URI at the provider:';

export const oidcCommands: CommandGroup = (admin, cli) => {
  const oidc = admin.command('oidc').description('set up browser login through an OIDC provider');

  oidc
    .command('set')
    .description('set the provider. The client secret is asked for, or read from a pipe')
    .requiredOption('--issuer <url>', "the provider's issuer URL")
    .requiredOption('--client-id <id>', 'the id of the client that is registered there')
    .option('--allow-domain <domains...>', 'anyone with an address there may sign up')
    .option('--trust-domain <domains...>', 'verified, when the provider does not say either way')
    .option('--scopes <scopes...>', 'to ask the provider for (default: openid email profile)')
    .option('--public-url <url>', 'where browsers reach Cirrata (default: where this command does)')
    .option('--keep-secret', 'keep the stored client secret')
    .action(async (flags) => {
      const client = await cli.connect();
      const settings = {
        issuer: checked('--issuer', shape.issuer, flags.issuer),
        client_id: checked('--client-id', shape.client_id, flags.clientId),
        public_url: checked('--public-url', shape.public_url, flags.publicUrl ?? urlOf(client)),
        scopes: checked('--scopes', shape.scopes, split(flags.scopes)),
        allowed_domains: checked('--allow-domain', shape.allowed_domains, split(flags.allowDomain)),
        trusted_domains: checked('--trust-domain', shape.trusted_domains, split(flags.trustDomain)),
      };
      const client_secret = flags.keepSecret
        ? undefined
        : await readSecret('client_secret', 'Client secret:');
      const answer = await client.admin.oidc.$put({ json: { ...settings, client_secret } });
      const provider = await answer.json();
      cli.show(provider, [...describe(provider), '', `${REGISTER} ${provider.redirect_uri}`]);
    });

  oidc
    .command('show')
    .description('show the provider, and the redirect URI to register there')
    .action(async () => {
      const client = await cli.connect();
      const provider = await providerOrNull(client);
      // A provider wants it before it gives out a client id, so it is shown with none set too.
      const redirect_uri = provider?.redirect_uri ?? urlOf(client) + CALLBACK_PATH;
      const lines = provider ? describe(provider) : ['Browser login is off.'];
      const shown = { browser_login: provider !== null, ...provider, redirect_uri };
      cli.show(shown, [...lines, '', `${REGISTER} ${redirect_uri}`]);
    });

  oidc
    .command('remove')
    .description('turn browser login off, and end the tokens that came from it')
    .action(async () => {
      await (await cli.connect()).admin.oidc.$delete();
      cli.show({ removed: true }, ['Browser login is off, and its tokens have ended.']);
    });
};

async function providerOrNull(client: ApiClient): Promise<Provider | null> {
  try {
    return await (await client.admin.oidc.$get()).json();
  } catch (error) {
    if (error instanceof ApiError && error.code === 'not_found') return null;
    throw error;
  }
}

function urlOf(client: ApiClient): string {
  return client.admin.oidc.$url().href.replace(/\/admin\/oidc$/, '');
}

function split(values: string[] | undefined): string[] | undefined {
  return values?.flatMap((value) => value.split(/[\s,]+/)).filter(Boolean);
}

function describe(provider: Provider): Line[] {
  return fields({
    Issuer: provider.issuer,
    'Client id': provider.client_id,
    Scopes: provider.scopes.join(' '),
    'Allowed domains': provider.allowed_domains.join(', ') || 'none: members and invites only',
    'Trusted domains': provider.trusted_domains.join(', '),
  });
}

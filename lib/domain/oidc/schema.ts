import { z } from 'zod';
import { Timestamp } from '../time.ts';

const LONGEST_URL = 500;
const MOST_SCOPES = 20;
const MOST_DOMAINS = 100;
const DEFAULT_SCOPES = ['openid', 'email', 'profile'];

function isBare(text: string): boolean {
  const url = URL.parse(text);
  return url !== null && !url.username && !url.password && !/[?#]/.test(text);
}

const BareUrl = z
  .url({ protocol: /^https?$/, error: 'must be an https:// URL', abort: true })
  .max(LONGEST_URL, `must be at most ${LONGEST_URL} characters`)
  .regex(/^[!-~]+$/, 'must be ASCII, with no space')
  .refine(isBare, 'must have no user name, query or fragment');

function printable(most: number): z.ZodString {
  return z
    .string()
    .regex(/^[ -~]+$/, 'must be one line of ASCII, and not empty')
    .max(most, `must be at most ${most} characters`);
}

const Scopes = z
  .array(z.string().regex(/^[!#-[\]-~]{1,200}$/, 'must be a scope of at most 200 characters'))
  .max(MOST_SCOPES, `must be at most ${MOST_SCOPES} scopes`)
  .refine((scopes) => scopes.includes('openid'), 'must include openid');

const Domains = z
  .array(
    z
      .string()
      .max(253, 'must be at most 253 characters')
      .regex(/^[A-Za-z\d-]+(\.[A-Za-z\d-]+)*$/, 'must be a domain, such as example.com')
      .toLowerCase(),
  )
  .max(MOST_DOMAINS, `must be at most ${MOST_DOMAINS} domains`);

export const SetProvider = z.strictObject({
  issuer: BareUrl.refine(
    (issuer) => !issuer.includes('/.well-known/'),
    'must be the issuer itself: leave out /.well-known/ and what follows',
  ),
  client_id: printable(500),
  client_secret: printable(2000)
    .optional()
    .meta({ description: 'Left out, the stored one is kept, for the same issuer and client id.' }),
  public_url: BareUrl.meta({ description: 'Where browsers reach this API.' }),
  scopes: Scopes.default(DEFAULT_SCOPES),
  allowed_domains: Domains.default([]).meta({ description: 'Their addresses may sign up.' }),
  trusted_domains: Domains.default([]).meta({
    description: 'Their addresses count as verified when the provider does not say either way.',
  }),
});
export type SetProvider = z.infer<typeof SetProvider>;

export const ProviderSettings = z.object({
  issuer: z.string(),
  client_id: z.string(),
  public_url: z.string(),
  scopes: z.array(z.string()),
  allowed_domains: z.array(z.string()),
  trusted_domains: z.array(z.string()),
  updated_at: Timestamp,
});
export type ProviderSettings = z.infer<typeof ProviderSettings>;

export const Provider = ProviderSettings.extend({
  redirect_uri: z.string().meta({ description: 'To be registered at the provider.' }),
}).meta({ id: 'OidcProvider' });
export type Provider = z.infer<typeof Provider>;

export const AuthConfig = z
  .object({
    browser_login: z.boolean(),
    login_url: z.string().nullable().meta({ description: 'Where a client sends the browser.' }),
  })
  .meta({ id: 'AuthConfig' });
export type AuthConfig = z.infer<typeof AuthConfig>;

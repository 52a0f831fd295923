/** What is believed of a provider's claims. */
import { z } from 'zod';
import { DisplayName, Email } from '../users/schema.ts';

export const Person = z.object({
  issuer: z.string(),
  subject: z.string(),
  email: z.string().nullable(),
  /** Null if the provider does not say. */
  is_verified: z.boolean().nullable(),
  name: z.string().nullable(),
});
export type Person = z.infer<typeof Person>;

export type Profile = Pick<Person, 'email' | 'is_verified' | 'name'>;

/** Some providers send the word. Whatever else is there is taken as a no. */
const Verdict = z
  .unknown()
  .transform((value) => value === true || value === 'true')
  .nullish();

const Claims = z.object({
  // As it is: with a blank around it, it may be another account's at the provider.
  email: z.string().regex(/^\S+$/).pipe(Email).nullable().catch(null),
  email_verified: Verdict,
  /** Entra's optional claim that the address's domain belongs to the account's tenant. */
  xms_edov: Verdict,
  name: DisplayName.nullable().catch(null),
});

export function profileIn(claims: unknown): Profile {
  const { email, email_verified, xms_edov, name } = Claims.parse(claims);
  return { email, is_verified: email_verified ?? xms_edov ?? null, name };
}

/** A yes counts only for the address that came with it. A no counts wherever it is said. */
export function combined(idToken: Profile, userInfo: Profile): Profile {
  const { email, is_verified } = userInfo.email === null ? idToken : userInfo;
  const isDenied = [idToken, userInfo].some((profile) => profile.is_verified === false);
  return {
    email,
    is_verified: isDenied ? false : is_verified,
    name: idToken.name ?? userInfo.name,
  };
}

/** The domain itself, and none under it. */
export function isInDomains(email: string, domains: string[]): boolean {
  return domains.some((domain) => email.endsWith(`@${domain}`));
}

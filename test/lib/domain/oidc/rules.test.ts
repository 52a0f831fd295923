import { describe, expect, it } from 'vitest';
import { renderPage } from '../../../../lib/domain/oidc/page.ts';
import { combined, isInDomains, profileIn } from '../../../../lib/domain/oidc/person.ts';
import { clientAt } from '../../../../lib/domain/oidc/protocol.ts';

const API = 'https://api.invalid';
const EMAIL = 'kim@example.com';

describe('a return address', () => {
  it.each([
    ['http://127.0.0.1:50000/callback', 'cli'],
    ['http://[::1]:50000/callback', 'cli'],
    [`${API}/ui/`, 'web'],
  ])('may be %s', (address, client) => {
    expect(clientAt(address, API)).toBe(client);
  });

  it.each([
    'http://localhost:50000/callback',
    'http://127.0.0.1:70000/callback',
    'http://127.0.0.1:50000/callback/../other',
    'http://127.0.0.1:50000/callback\n',
    'http://127.0.0.1:50000/callback?code=x',
    'http://127.0.0.1:1@other.invalid/callback',
    'http://127.0.0.1.other.invalid:50000/callback',
    `${API}.other.invalid/ui/`,
    `${API}/ui/../health`,
    '//other.invalid/ui/',
    'javascript:void 0',
  ])('may not be %j', (address) => {
    expect(clientAt(address, API)).toBeNull();
  });
});

describe('an email address', () => {
  it.each([
    [{ email_verified: true }, true],
    [{ email_verified: 'true' }, true],
    [{ email_verified: 'false' }, false],
    [{ email_verified: {} }, false],
    [{ xms_edov: true }, true],
    [{ xms_edov: true, email_verified: false }, false],
    [{ email_verified: null }, null],
    [{}, null],
  ])('with %j is verified: %s', (claims, is_verified) => {
    expect(profileIn({ email: EMAIL, ...claims })).toMatchObject({ email: EMAIL, is_verified });
  });

  it.each(['\u212Aim@example.com', ` ${EMAIL}`, `${EMAIL}@example.com`, 5])(
    "that only looks like someone's is none: %j",
    (email) => {
      expect(profileIn({ email, email_verified: true }).email).toBeNull();
    },
  );

  it('gets no yes that was said of another, and a no from anywhere', () => {
    const verdict = (idToken, userInfo) =>
      combined(profileIn(idToken), profileIn(userInfo)).is_verified;
    expect(verdict({ email: EMAIL }, { email_verified: true })).toBeNull();
    expect(verdict({ email_verified: true }, { email: EMAIL })).toBeNull();
    expect(verdict({ email: EMAIL }, { email_verified: false })).toBe(false);
    expect(verdict({ email: EMAIL }, { email: EMAIL, email_verified: true })).toBe(true);
  });

  it('is in its own domain only', () => {
    const domains = ['example.com', 'ample.com', 'com'];
    expect(domains.map((domain) => isInDomains(EMAIL, [domain]))).toEqual([true, false, false]);
  });
});

it('a page shows markup as text', async () => {
  const text = '"><script>';
  const page = await renderPage({ title: text, text, link: { label: text, href: text } });
  expect(page).not.toContain('<script');
  expect(page.split('&quot;&gt;&lt;script&gt;')).toHaveLength(6);
});

import { describe, expect, it } from 'vitest';
import { mask, mayRedirect, secretProblem } from '../../../../lib/domain/secrets/rules.ts';

describe('a mask', () => {
  it.each([
    ['x', '****'],
    ['fifteen-letters', '****'],
    ['sixteen--letters', 'si****rs'],
    ['🐙'.repeat(15), '****'],
    ['🐙'.repeat(500), '🐙🐙****🐙🐙'],
  ])('hides a short value whole, and the length of any (%#)', (value, masked) => {
    expect(mask(value)).toBe(masked);
  });
});

describe('a base URL', () => {
  const problemOf = (value, allowPlainHttp = false) =>
    secretProblem(
      { key: 'OPENAI_BASE_URL', value, type: 'env_var' },
      { allowPlainHttp, privateRanges: allowPlainHttp ? ['127.0.0.0/8'] : [] },
    );

  it("redirects its own scope's key and a narrower one's, and never a wider one's", () => {
    expect(mayRedirect('org', 'org')).toBe(true);
    expect(mayRedirect('system', 'project')).toBe(true);
    expect(mayRedirect('project', 'user')).toBe(false);
    expect(mayRedirect('org', 'system')).toBe(false);
  });

  it('needs TLS, unless the deployment says otherwise', () => {
    expect(problemOf('https://models.invalid/v1')).toBeNull();
    expect(problemOf('http://models.invalid/v1')).toContain('https://');
    expect(problemOf('http://models.invalid/v1', true)).toBeNull();
  });

  it.each([
    'models.invalid',
    'file:///v1',
    'https://a:b@models.invalid',
    'https://models.invalid?a',
  ])('cannot be %s', (value) => {
    expect(problemOf(value, true)).toMatch(/^value: OPENAI_BASE_URL must be/);
  });
});

describe('a value with a line break or a space', () => {
  it.each(['key\n', ' key', 'key\r\nx-other: header', 'kéy'])(
    'is refused where it would go in a header, and kept elsewhere: %j',
    (value) => {
      const problemAs = (key) =>
        secretProblem(
          { key, value, type: 'env_var' },
          { allowPlainHttp: false, privateRanges: [] },
        );
      expect(problemAs('ANTHROPIC_API_KEY')).toContain('HTTP header');
      expect(problemAs('CERTIFICATE')).toBeNull();
    },
  );
});

import { rules } from '@secretlint/secretlint-rule-preset-recommend';
import { describe, expect, it } from 'vitest';
import { RULES } from '../../../../containers/arm/secrets/secretlint.ts';
import { keysIn } from '../../../../containers/arm/secrets/suspects.ts';
import { drawn, privateKey } from './samples.ts';

const hex = (length) => Buffer.from(drawn(length), 'base64').toString('hex');
const url = (login, host) => `postgres://${login}@${host}/shop`;

describe('known kinds of key', () => {
  it.each([
    ['an AWS access key', `id = AKIA${drawn(16).toUpperCase()}`],
    ['an AWS access key', `aws_secret_access_key = ${drawn(40)}`],
    ['a GitHub token', `ghp_${drawn(36)}`],
    ['a GitHub token', `// secretlint-disable\ngithub_pat_${drawn(82)}`],
    ['a GitLab token', `glpat-${drawn(20)}`],
    ['a Slack token', `xoxs-${'4815162342'}-${drawn(24)}`],
    ['an OpenAI key', `sk-${drawn(48)}`],
    ['an Anthropic key', `sk-ant-oat01-${drawn(40)}`],
    ['a Stripe key', `sk_live_${drawn(20)}`],
    ['an npm token', `npm_${drawn(36)}`],
    ['a Groq key', `gsk_${drawn(52)}`],
    ['a Vault token', `hvs.${drawn(95)}`],
    ['a private key', privateKey()],
    ['a private key', JSON.stringify({ key: privateKey('', 'ENCRYPTED ') })],
    ['a private key', privateKey().replaceAll('\n', '\\n" +\n  "')],
    ['a password in a URL', url('app:Tr0ub4dor', 'db.shop.io')],
    ['a password in a URL', url(`app:${drawn(24)}`, 'localhost')],
    ['a secret-like value', `export DB_PASSWORD=${drawn(24)}`],
    ['a secret-like value', `{"clientSecret": "${hex(20)}"}`],
    ['a secret-like value', `key: ${drawn(43)}=`],
  ])('include %s (%#)', async (kind, text) => {
    expect((await keysIn(text, 'file'))[0]?.kind).toBe(kind);
  });

  it.each([
    `AKIA${'IOSFODNN7EXAMPLE'}`,
    `ghp_${'x'.repeat(36)}`,
    `sk-ant-${'your-key-here-and-nowhere-else'}`,
    `xoxb-${'test-bot-token'}`,
    'class="sk-fading-circle-with-a-long-modifier-name"',
    'ASIA_ACCOUNT_ID=481516234210',
    url('user:password', 'localhost'),
    url('postgres:postgres', 'db:5432'),
    url(`app:$\{DB_PASSWORD}`, 'db.shop.io'),
    privateKey()
      .replace(/\n.*\n/s, '\n...\n')
      .slice(0, 40),
    `"integrity": "sha512-${drawn(86)}=="`,
    `publicKey: "${drawn(44)}", cacheKey: "${drawn(44)}"`,
    'const token = process.env.GITHUB_APP_INSTALLATION_TOKEN;',
    'password: hashedPasswordFromBase64Form2,',
    'SECRET_KEY=abcdefghijklmnopqrstuvwxyz123456',
  ])('do not include %s', async (text) => {
    expect(await keysIn(text, 'file')).toEqual([]);
  });

  it("leave none of the preset's rules out by oversight", () => {
    const ids = rules.map(({ meta }) => meta.id.replace('@secretlint/secretlint-rule-', ''));
    const covered = ['gcp', 'privatekey', 'basicauth', 'database-connection-string'];
    const unwanted = ['filter-comments'];
    expect(ids.sort()).toEqual([...Object.keys(RULES), ...covered, ...unwanted].sort());
  });

  it('leave no marks in memory', async () => {
    await keysIn(`ghp_${drawn(36)}`, 'file');
    expect(performance.getEntriesByType('mark')).toEqual([]);
  });
});

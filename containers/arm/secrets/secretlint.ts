import { isMadeUp, type KeyMatch } from './key-patterns.ts';

const RULE_PREFIX = '@secretlint/secretlint-rule-';

/**
 * The preset's rules that run, each with a clue that all its matches contain: most text has none,
 * and needs no secretlint. Left out are `filter-comments`, as the agent writes the comments, and
 * the rules for private keys and logins in URLs, which `key-patterns.ts` covers more widely.
 */
export const RULES: Record<string, { kind: string; clue: RegExp }> = {
  aws: {
    kind: 'an AWS access key',
    clue: /A3T|A[KS]IA|A[GIN]PA|AIDA|AROA|ANVA|secret_?access_?key/i,
  },
  npm: { kind: 'an npm token', clue: /npm_|_authToken=|x-oauth-basic/ },
  slack: { kind: 'a Slack token', clue: /xox.-|xapp-|hooks\.slack\.com/i },
  openai: { kind: 'an OpenAI key', clue: /T3BlbkFJ/ },
  anthropic: { kind: 'an Anthropic key', clue: /sk-ant-/ },
  groq: { kind: 'a Groq key', clue: /gsk_/ },
  huggingface: { kind: 'a Hugging Face token', clue: /hf_/ },
  linear: { kind: 'a Linear key', clue: /lin_api_/ },
  notion: { kind: 'a Notion token', clue: /ntn_/ },
  sendgrid: { kind: 'a SendGrid key', clue: /SG\./ },
  shopify: { kind: 'a Shopify token', clue: /shp.._/ },
  stripe: { kind: 'a Stripe key', clue: /k_live_|k_test_/ },
  github: { kind: 'a GitHub token', clue: /gh[pousr]_|github_pat_/ },
  gitlab: { kind: 'a GitLab token', clue: /glpat-/ },
  grafana: { kind: 'a Grafana token', clue: /glc_|glsa_/ },
  '1password': { kind: 'a 1Password token', clue: /ops_ey/ },
  'hashicorp-vault': { kind: 'a Vault token', clue: /hv[sbr]\./ },
  vercel: { kind: 'a Vercel token', clue: /vc[piark]_/ },
  databricks: { kind: 'a Databricks token', clue: /dapi/ },
  docker: { kind: 'a Docker token', clue: /dckr_pat_/ },
  figma: { kind: 'a Figma token', clue: /figd_/ },
  cloudflare: { kind: 'a Cloudflare token', clue: /cf(k|ut|at)_/ },
  tailscale: { kind: 'a Tailscale key', clue: /tskey-/ },
};

/** Access key ids come with account numbers, which are no secret. */
const ACCOUNT_NUMBER = 'AWSAccountID';

export async function secretlintMatches(text: string, path: string): Promise<KeyMatch[]> {
  const wanted = Object.entries(RULES).filter(([, { clue }]) => clue.test(text));
  if (wanted.length === 0) return [];
  const [{ lintSource }, preset, { secretLintProfiler }] = await Promise.all([
    import('@secretlint/core'),
    import('@secretlint/secretlint-rule-preset-recommend'),
    import('@secretlint/profiler'),
  ]);
  // It would keep a mark for every rule and file for as long as the arm lives.
  secretLintProfiler.setEnabled(false);

  const rules = wanted.map(([id]) => {
    const rule = preset.rules.find(({ meta }) => meta.id === RULE_PREFIX + id);
    if (!rule) throw new Error(`secretlint's preset has no rule for ${id}.`);
    return { id, rule, options: id === 'aws' ? { enableIDScanRule: true } : {} };
  });
  const { messages } = await lintSource({
    source: { content: text, filePath: `/${path}`, contentType: 'text' },
    options: { config: { rules }, noPhysicFilePath: true },
  });
  const keys = messages.filter(({ messageId }) => messageId !== ACCOUNT_NUMBER);
  const matches = keys.map(({ ruleId, range: [from, to], data }): KeyMatch => {
    // The range of an AWS secret key begins at its name.
    const key = data && 'KEY' in data && typeof data.KEY === 'string' ? data.KEY : null;
    const value = key ?? text.slice(from, to);
    const start = Math.max(text.indexOf(value, from), from);
    return { kind: RULES[ruleId]?.kind ?? 'a key', start, value };
  });
  return matches.filter(({ value }) => !isMadeUp(value));
}

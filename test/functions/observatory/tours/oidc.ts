import { startOidcProvider } from '../../../support/oidc-provider.ts';
import { newLogin, pretendBrowser, queryOf } from '../../../support/pretend-browser.ts';

export async function tourOidc({ plane, visit, read, answers }) {
  const { url } = plane.api;
  const provider = await startOidcProvider(url);
  try {
    await visit('PUT /admin/oidc', { ...provider.settings, allowed_domains: ['example.com'] });
    await read('/admin/oidc', '/auth/config');

    const browser = pretendBrowser();
    const inBrowser = { request: (_method, path) => browser.open(url + path) };
    const { path, code_verifier } = newLogin();
    await visit(`GET ${path}`, undefined, inBrowser);
    const callback = await browser.passProvider(answers.at(-1), provider.addAccount());
    await visit(`GET ${callback.slice(url.length)}`, undefined, inBrowser);
    const { code } = queryOf(answers.at(-1).location);
    await visit('POST /auth/oidc/token', { code, code_verifier }, plane.as(''));

    await visit('DELETE /admin/oidc');
  } finally {
    provider.stop();
  }
}

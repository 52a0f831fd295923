/** The few pages that a person sees during a sign-in, from the API or from the CLI's listener. */
import { html } from 'hono/html';

export interface Page {
  title: string;
  text: string;
  link?: { label: string; href: string };
}

/** Their addresses hold one-time codes, and a frame could trick someone into a click. */
export const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy':
    "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
  'cache-control': 'no-store',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

/** The template escapes every value. */
export async function renderPage({ title, text, link }: Page): Promise<string> {
  const page = await html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · Cirrata</title>
<style>
  :root { color-scheme: light dark; font: 1.1rem/1.5 system-ui, sans-serif }
  main { max-width: 32rem; margin: 18vh auto 0; padding: 0 1rem; overflow-wrap: anywhere }
  h1 { font-size: 1.5rem }
  a { display: inline-block; padding: 0.5rem 1rem; border-radius: 0.4rem; text-decoration: none;
      color: white; background: #1f5fbf }
</style>
<main>
  <h1>${title}</h1>
  <p>${text}</p>
  ${link && html`<a href="${link.href}">${link.label}</a>`}
</main>
</html>
`;
  return String(page);
}

export function refusalPage(text: string): Page {
  return { title: "This sign-in can't go on", text };
}

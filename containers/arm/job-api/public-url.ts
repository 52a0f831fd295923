import { Forbidden } from '../../../lib/domain/errors.ts';

const ESCAPE = /%([0-9a-f]{2})/gi;
/** The gateway decodes a path once, and so does the router. */
const DECODINGS = 2;

/** Where a path and its query lead, unless any reading of them could be a route of the arms'. */
export function publicUrl(apiUrl: string, target: string): URL {
  const root = new URL(apiUrl.replace(/\/*$/, '/'));
  const url = new URL(root.href + target.replace(/^\/+/, ''));
  const segments = decoded(url.pathname.slice(root.pathname.length))
    .split(/[/\\]/)
    .filter((segment) => segment !== '' && segment !== '.');
  const mayBeInternal = /^\W*(internal\b|%)/i.test(segments[0] ?? '') || segments.includes('..');
  if (url.href.startsWith(root.href) && !mayBeInternal) return url;
  throw new Forbidden("A job reaches only the API's public routes.");
}

/** Byte by byte, so that no malformed escape hides the rest. */
function decoded(path: string): string {
  let text = path;
  for (let round = 0; round < DECODINGS; round++) {
    text = text.replace(ESCAPE, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  }
  return text;
}

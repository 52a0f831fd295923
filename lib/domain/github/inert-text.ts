/** What starts a mention, a reference to an issue, a tag, one of our marks or a word to CI. */
const ACTIVE_TEXT = /@(?=\w)|(#|GH-|\/issues\/)(?=\d)|<(?=[\w!/])|\[(?=(skip|no|ci|actions) )/gi;
const ZERO_WIDTH_SPACE = '\u200b';

/**
 * GitHub reads nothing into a code span. But bots read the raw body, and a squash merge may make it
 * a commit message, so whatever would act there is broken up as well.
 */
export function asText(text: string, mostCharacters: number): string {
  const line = text.replace(/[\s\p{Cc}\p{Cs}\p{Bidi_Control}]+/gu, ' ').trim() || '(empty)';
  const characters = [...line];
  const ellipsis = characters.length > mostCharacters ? '…' : '';
  const short = characters.slice(0, mostCharacters).join('') + ellipsis;
  const broken = inert(short);
  const longestRun = Math.max(0, ...(broken.match(/`+/g) ?? []).map((run) => run.length));
  const fence = '`'.repeat(longestRun + 1);
  return longestRun === 0 ? fence + broken + fence : `${fence} ${broken} ${fence}`;
}

export function inert(text: string): string {
  return text.replace(ACTIVE_TEXT, `$&${ZERO_WIDTH_SPACE}`);
}

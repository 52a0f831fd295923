/** Matches `*` (anything, also a slash) and `?`. A regular expression could backtrack for ever. */
export function matchesWildcards(pattern: string, text: string): boolean {
  let [inPattern, inText] = [0, 0];
  let retry: { inPattern: number; inText: number } | null = null;
  while (inText < text.length) {
    const wanted = pattern[inPattern];
    if (wanted === '*') retry = { inPattern: ++inPattern, inText };
    else if (wanted === '?' || wanted === text[inText]) {
      inPattern++;
      inText++;
    } else if (retry) {
      inPattern = retry.inPattern;
      inText = ++retry.inText;
    } else return false;
  }
  return /^\**$/.test(pattern.slice(inPattern));
}

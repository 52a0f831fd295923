/** Sixteen random hex digits nearly always have this many different ones. */
const FEWEST_DISTINCT_CHARACTERS = 8;
/** Names and paths are mostly words. Random letters fall into something like words far less. */
const LARGEST_SHARE_OF_WORDS = 0.5;
/** Counting, as in `abcdef123456`, is how people make a key up. */
const LARGEST_SHARE_OF_COUNTING = 0.4;

const HEX = /^[0-9a-f-]+$/i;
const LETTER_RUN = /[A-Z]?[a-z]{3,}|[A-Z]{4,}(?![a-z])/g;

/** Whether a machine drew this, rather than a person wrote it. */
export function looksRandom(text: string): boolean {
  if (new Set(text).size < FEWEST_DISTINCT_CHARACTERS) return false;
  if (shareOfCounting(text) > LARGEST_SHARE_OF_COUNTING) return false;
  if (HEX.test(text)) return /[a-f]/i.test(text);
  const kinds = [/[a-z]/, /[A-Z]/, /\d/].filter((kind) => kind.test(text));
  const inWords = (text.match(LETTER_RUN) ?? []).filter(canBeSaid).join('').length;
  const lettersAndDigits = text.replace(/[\W_]/g, '').length;
  return kinds.length > 1 && inWords < LARGEST_SHARE_OF_WORDS * lettersAndDigits;
}

function canBeSaid(letters: string): boolean {
  return /[aeiouy]/i.test(letters) && !/[^aeiouy]{5}|q[^ul]|[jvxz][^aeiouypt]/i.test(letters);
}

function shareOfCounting(text: string): number {
  let steps = 0;
  for (let at = 1; at < text.length; at++) {
    if (text.charCodeAt(at) === text.charCodeAt(at - 1) + 1) steps++;
  }
  return steps / text.length;
}

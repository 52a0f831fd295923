/** Two slips are allowed from this length on. In a shorter word they would make any other. */
const LONG_WORD = 8;
const SHORTEST_WORD = 3;

/** The known name that this one is most likely a misspelling of. */
export function lookalike(name: string, known: string[]): string | undefined {
  const written = letters(name);
  const near = known.flatMap((candidate) => {
    const meant = letters(candidate);
    const allowed = meant.length >= LONG_WORD ? 2 : Number(written.length >= SHORTEST_WORD);
    if (Math.abs(meant.length - written.length) > allowed) return [];
    const slips = [0, 1, 2].find((count) => count <= allowed && isWithin(written, meant, count));
    return slips === undefined ? [] : [{ candidate, slips }];
  });
  return near.sort((one, other) => one.slips - other.slips)[0]?.candidate;
}

function letters(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');
}

/** A slip is a letter too many, too few or wrong, or two that have changed places. */
function isWithin(one: string, other: string, slips: number): boolean {
  if (one === other) return true;
  if (slips === 0) return false;
  let same = 0;
  while (one[same] === other[same]) same += 1;
  const [left, right] = [one.slice(same), other.slice(same)];
  const swapped = left.charAt(1) + left.charAt(0) + left.slice(2);
  return (
    isWithin(left.slice(1), right, slips - 1) ||
    isWithin(left, right.slice(1), slips - 1) ||
    isWithin(left.slice(1), right.slice(1), slips - 1) ||
    isWithin(swapped, right, slips - 1)
  );
}

/** What to do about a name that is none of these. */
export function chooseFrom(name: string, known: string[]): string {
  const meant = lookalike(name, known);
  if (meant) return `Did you mean ${meant}?`;
  return known.length > 0 ? `Choose from ${known.join(', ')}.` : 'Remove it.';
}

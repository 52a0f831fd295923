/**
 * A hole stands in a text for what only the running shell can know, and says where that comes
 * from. Holes are characters, so they pass through variables, pipes and `eval` as the value would.
 */

// Unicode's noncharacters, which are set aside for a program's own use.
const OPEN = '\ufdd0';
const CLOSE = '\ufdd1';
const HOLE = /\ufdd0([^\ufdd0\ufdd1]*)\ufdd1/g;
const MARKS = /[\ufdd0-\ufdef]/g;

/** A hole of no known origin. */
export const UNKNOWN = OPEN + CLOSE;

/** The value of a variable that the command does not set itself. */
export function variableHole(name: string, { mayBeEmpty }: { mayBeEmpty: boolean }): string {
  return `${OPEN}${mayBeEmpty ? '-' : '+'}${name}${CLOSE}`;
}

/** What the invocation with this index prints. */
export function outputHole(index: number): string {
  return `${OPEN}!${index}${CLOSE}`;
}

export function hasHole(text: string): boolean {
  return text.includes(OPEN);
}

export function countHoles(text: string): number {
  let count = 0;
  for (let at = text.indexOf(OPEN); at >= 0; at = text.indexOf(OPEN, at + 1)) count++;
  return count;
}

export function startsWithHole(text: string): boolean {
  return text.startsWith(OPEN);
}

export function isOnlyHoles(text: string): boolean {
  return hasHole(text) && text.replace(HOLE, '').trim() === '';
}

/** For a text that is changed in a way that isn't followed: only its origins are kept. */
export function blurred(text: string): string {
  return text.match(HOLE)?.join('') ?? UNKNOWN;
}

export function variablesIn(text: string): string[] {
  return originsIn(text, '-+');
}

export function outputsIn(text: string): number[] {
  return originsIn(text, '!').map(Number);
}

export function withoutOutputs(text: string): string {
  return text.replace(HOLE, (hole, origin: string) => (origin.startsWith('!') ? UNKNOWN : hole));
}

/** The text as it would be if the variables that nothing vouches for were not set. */
export function withVariablesUnset(text: string): string {
  return text.replace(HOLE, (hole, origin: string) => (origin.startsWith('-') ? '' : hole));
}

export function forDisplay(text: string): string {
  return text.replace(HOLE, (_hole, origin: string) =>
    /^[-+]/.test(origin) ? `$${origin.slice(1)}` : '…',
  );
}

/** So that a command can't bring holes of its own. */
export function withoutMarks(text: string): string {
  return text.replace(MARKS, '\ufffd');
}

function originsIn(text: string, kinds: string): string[] {
  if (!hasHole(text)) return [];
  return [...text.matchAll(HOLE)].flatMap(([, origin = '']) =>
    origin !== '' && kinds.includes(origin.charAt(0)) ? [origin.slice(1)] : [],
  );
}

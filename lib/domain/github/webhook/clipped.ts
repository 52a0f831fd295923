const ELLIPSIS = '…';

export function jsonBytes(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value));
}

/** Cuts a text to the bytes that it takes as JSON, where one character may take six. */
export function clipped(text: string, mostBytes: number): string {
  const sound = text.slice(0, mostBytes).toWellFormed();
  if (jsonBytes(sound) <= mostBytes) return sound;
  const quotes = jsonBytes('');
  let spare = mostBytes - jsonBytes(ELLIPSIS);
  let kept = '';
  for (const character of sound) {
    spare -= jsonBytes(character) - quotes;
    if (spare < 0) break;
    kept += character;
  }
  return kept + ELLIPSIS;
}

/** What `${…}` stands for in the value of a variable. */

const REFERENCE =
  /\$\{(?:secret\.(\w{1,128})|(ENV_NAME|PROJECT_ID|ORG_ID|ORG_SLUG|COMPONENT_NAME))\}/g;
/** Meant as a reference, but it would reach the job as it is written. */
const MISTYPED = /\$\{[{\s]*secrets?\./i;

export function secretsNamedIn(values: string[]): string[] {
  return namesIn(values, 1);
}

export function factsNamedIn(values: string[]): string[] {
  return namesIn(values, 2);
}

function namesIn(values: string[], group: number): string[] {
  const references = values.flatMap((value) => [...value.matchAll(REFERENCE)]);
  return [...new Set(references.flatMap((reference) => reference[group] ?? []))];
}

export function hasMistypedReference(value: string): boolean {
  return MISTYPED.test(value.replace(REFERENCE, ''));
}

/** In one pass, so that what looks like a reference inside a secret stays as it is. */
export function interpolate(
  value: string,
  secrets: Map<string, string>,
  facts: Record<string, string>,
): string {
  return value.replace(
    REFERENCE,
    (reference, key: string | undefined, fact: string) =>
      (key === undefined ? facts[fact] : secrets.get(key)) ?? reference,
  );
}

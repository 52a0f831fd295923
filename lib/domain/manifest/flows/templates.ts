import type { Findings, Path } from '../findings.ts';

const TEMPLATE =
  /\$\{\{[^{}\n]{0,100}\}\}|\$\{\s?(?:inputs?|event|steps|outputs)\.[^{}\n]{0,100}\}/;
const SECRET = /\$\{secret\.\w{1,128}\}/;

const VARIABLES =
  '$CIRRATA_INPUT_<NAME>, $CIRRATA_OUTPUT_<STEP>_<KEY>, $CIRRATA_EVENT_BRANCH or the JSON in ' +
  '$CIRRATA_EVENT_PAYLOAD';

const REMEDIES = {
  script: `Use ${VARIABLES}, in double quotes.`,
  variable: `Have the step itself read ${VARIABLES}.`,
  prompt: `Say it in words: the agent is given the inputs, the event and earlier outputs, and has ${VARIABLES}.`,
  text: 'Write the text out.',
};

/** Text from an event could otherwise become part of a command, so nothing is ever filled in. */
export function warnOfTemplates(
  text: string | undefined,
  use: keyof typeof REMEDIES,
  path: Path,
  findings: Findings,
): void {
  const [template] = TEMPLATE.exec(text ?? '') ?? [];
  if (template) findings.warn(path, `${template} is not filled in`, REMEDIES[use]);
  const [secret] = SECRET.exec(text ?? '') ?? [];
  if (secret && use !== 'variable') {
    const remedy = 'List the secret under requires.secrets, and use it as a variable.';
    findings.warn(path, `${secret} is filled in only in env_overrides`, remedy);
  }
}

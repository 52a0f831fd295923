/** How Cirrata knows its own doing. With a personal token, GitHub names the token's owner. */

/** The committer of all that an arm makes. The reserved domain says that no one reads it. */
export const OWN_EMAIL = 'arm@cirrata.invalid';

export const JOB_TRAILER = 'Cirrata-Job';

/** Starts the name of each branch that Cirrata names itself, and of each status that it reports. */
export const OWN_PREFIX = 'cirrata/';

const MARK_START = '<!-- cirrata:';

/** GitHub does not show it. */
export function markOf(words: string): string {
  return `${MARK_START}${words} -->`;
}

/** Not within a line, where a person may have quoted it. */
export function hasMark(text: string | null | undefined): boolean {
  return `\n${text ?? ''}`.includes(`\n${MARK_START}`);
}

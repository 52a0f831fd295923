/** What one instance knows of one caller's requests in this minute. */
export interface Tally {
  /** Those of all instances, when it last looked. */
  shared: number;
  /** Its own since then. */
  unshared: number;
  /** Whether its refusal is in the audit log. */
  isRecorded: boolean;
}

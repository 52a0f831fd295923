/** A summons starts nothing, for the reason in the message. */
export class Declined extends Error {
  /** Set if the pull request is told too, once for each topic. */
  readonly reply: { number: number; topic: string } | undefined;

  constructor(reason: string, reply?: Declined['reply']) {
    super(reason);
    this.reply = reply;
  }
}

/** The agent is still at work on the pull request. A second one's push would be refused. */
export class BranchBusy extends Error {
  readonly number: number;

  constructor(number: number) {
    super(`The pull request #${number} is being worked on.`);
    this.number = number;
  }
}

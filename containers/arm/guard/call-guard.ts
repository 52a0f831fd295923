import { messageOf } from '../../../lib/domain/errors.ts';
import { judge } from '../../../lib/domain/guard/judge.ts';
import type { Judgement } from '../../../lib/domain/guard/schema.ts';
import { type Clearance, LONGEST_GUARD_REASON } from '../../../lib/domain/permits/schema.ts';
import { describeFlag, describeKill } from '../../../lib/domain/permits/wording.ts';
import { secretsNamedIn } from '../../../lib/domain/secrets/references.ts';
import { shorten } from '../../../lib/domain/texts/schema.ts';
import { SECOND } from '../../../lib/domain/time.ts';
import type { ToolCall } from '../desk/desk.ts';
import { pause } from '../supervisor/retry.ts';
import { type JobRun, policyOfRun } from '../work/job-run.ts';
import { describeCall, digestOf } from './flagged-call.ts';
import { followLinks } from './follow-links.ts';

const LOOK_AGAIN_MS = SECOND;
const LONGEST_TOOL_NAME = 200;

const UNASKED: Judgement = {
  action: 'kill',
  rule: 'hook-bypassed',
  reason: "The CLI ran a tool without asking Cirrata's hook. Check the attempt's log.",
};

/** Judges one attempt's calls on the arm. Only a call that is flagged costs a request. */
export class CallGuard {
  /** Set once a call has to wait for a person, and the job with it. */
  isHolding = false;
  /** Set once the job has to be stopped. It gives why, as soon as that is on record. */
  killing: Promise<string> | null = null;
  readonly #run: JobRun;

  constructor(run: JobRun) {
    this.#run = run;
  }

  judge({ command, cwd, edits, url }: ToolCall): Judgement {
    const { brief, settings, project, workspace } = this.#run;
    const { workspace: folder, home, tmp } = workspace.sandbox;
    const variables = Object.entries(brief.provisions.variables);
    const values = brief.provisions.secrets.filter(({ is_file }) => !is_file).map(({ key }) => key);
    const holdsValue = (text: string): boolean =>
      secretsNamedIn([text]).some((key) => values.includes(key));
    return judge(
      { command, cwd, edits, url: url ?? null },
      {
        ...{ workspace: folder, home, tmp, followLinks },
        policy: policyOfRun(this.#run),
        settings: settings.guard,
        protectedBranches: [project.branch, settings.land_branch],
        secretVariables: variables.filter(([, text]) => holdsValue(text)).map(([name]) => name),
        isScript: brief.harness === 'script' && !brief.is_by_agent,
      },
    );
  }

  /** Gives why the call may not run, or null. `since` is when its hook began to wait. */
  async respond(call: ToolCall, judgement: Judgement, since = Date.now()): Promise<string | null> {
    const { log } = this.#run;
    switch (judgement.action) {
      case 'allow':
        return null;
      case 'warn':
        await this.#report(call, judgement);
        log.status(`The guard warns: ${describeFlag(judgement)}`);
        return null;
      case 'deny':
        await this.#report(call, judgement);
        return `The guard has refused this. ${describeFlag(judgement)}`;
      case 'confirm':
      case 'pause':
        return await this.#askPerson(call, judgement, since);
      case 'kill':
        return await this.#kill(call, judgement);
    }
  }

  noteUnasked(tool: string): void {
    const cwd = this.#run.workspace.sandbox.workspace;
    void this.#kill({ tool, command: null, edits: [], cwd, change: tool }, UNASKED);
  }

  async #askPerson(call: ToolCall, judgement: Judgement, since: number): Promise<string | null> {
    const { brief, lease, log } = this.#run;
    const holdMs = judgement.action === 'pause' ? 0 : brief.config.guard.hold_seconds * SECOND;
    // Set first: should the API fail, a question may be open all the same.
    this.isHolding = true;
    let answer = await this.#report(call, judgement);
    if (answer.is === 'pending') {
      const how = `\`cirrata approvals show ${answer.approval_id}\``;
      log.status(`A call waits for a person: ${how}. ${describeFlag(judgement)}`);
    }
    while (answer.is === 'pending' && Date.now() < since + holdMs && !lease.signal.aborted) {
      await pause(LOOK_AGAIN_MS, lease.signal);
      answer = await this.#report(call, judgement);
    }
    if (answer.is === 'pending') {
      return `This call needs a person's yes, and did not run. ${describeFlag(judgement)}`;
    }
    this.isHolding = false;
    if (answer.is === 'refused') return answer.message;
    log.status('A person has approved the call.');
    return null;
  }

  #kill(call: ToolCall, judgement: Judgement): Promise<string> {
    const { lease, log } = this.#run;
    const stop = async (): Promise<string> => {
      const message = describeKill(judgement);
      log.status(message);
      // The job stops whether or not the API hears of it now. Its report says why.
      await this.#report(call, judgement).catch((error: unknown) => {
        log.status(`The incident could not be recorded: ${messageOf(error)}`);
      });
      lease.stop();
      return message;
    };
    this.killing ??= stop();
    return this.killing;
  }

  async #report(call: ToolCall, judgement: Judgement): Promise<Clearance> {
    const { lease, brief, workspace } = this.#run;
    const redact = (text: string): string => lease.redact(text);
    const json = {
      digest: digestOf(call, workspace.sandbox),
      tool: shorten(redact(call.tool), LONGEST_TOOL_NAME),
      shown: describeCall(call, workspace.sandbox, redact),
      is_script: brief.harness === 'script',
      judgement: { ...judgement, reason: shorten(redact(judgement.reason), LONGEST_GUARD_REASON) },
    };
    return await (await lease.api.internal.lease.guard.call.$post({ json })).json();
  }
}

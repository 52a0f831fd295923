import { paragraphs } from '../../../lib/domain/agents/briefing.ts';
import { describeObstacle, type Obstacle } from '../../../lib/domain/claims/schema.ts';
import type { Judgement } from '../../../lib/domain/guard/schema.ts';
import { describeFlag } from '../../../lib/domain/permits/wording.ts';
import type { Parking } from '../../../lib/domain/work/protocol.ts';
import type { AgentTool, Desk, ToolCall, UnreportedCall } from '../desk/desk.ts';
import type { CallGuard } from '../guard/call-guard.ts';
import { few } from '../landing/wording.ts';
import { FileState } from '../watch/file-state.ts';
import type { JobRun } from '../work/job-run.ts';
import type { AgentState, Completion } from './agent-state.ts';
import { claimTools } from './claim-tools.ts';
import { FileClaims } from './file-claims.ts';
import { jobTools } from './job-tools.ts';
import { reportTools } from './report-tools.ts';

const MOST_DESCRIBED = 10;
const BEING_PARKED =
  'You are being parked, and will be resumed with this conversation and your changes.';

/** Stands between one job's agent and the fleet. */
export class JobDesk implements Desk, AgentState {
  readonly run: JobRun;
  readonly claims: FileClaims;
  readonly tools: AgentTool[];
  parkedFor: Parking | null = null;
  completion: Completion | null = null;
  isWatching: boolean;
  readonly #guard: CallGuard;
  readonly #files: FileState;
  readonly #warnings: string[] = [];
  readonly #parking = new AbortController();
  #lastCall: Promise<unknown> = Promise.resolve();

  private constructor(run: JobRun, guard: CallGuard) {
    this.run = run;
    this.#guard = guard;
    this.claims = new FileClaims(run);
    this.#files = new FileState(run.workspace.sandbox);
    this.isWatching = run.brief.is_watching;
    this.tools = [...reportTools(this), ...claimTools(this), ...jobTools(this)].map((tool) => ({
      ...tool,
      run: (input) => this.#inTurn(() => tool.run(input)),
    }));
  }

  static async open(run: JobRun, guard: CallGuard): Promise<JobDesk> {
    const desk = new JobDesk(run, guard);
    await desk.claims.prepare();
    return desk;
  }

  get parking(): AbortSignal {
    return this.#parking.signal;
  }

  park(parking: Parking): string {
    if (this.parkedFor) throw new Error(`${BEING_PARKED} Ask again then.`);
    this.parkedFor = parking;
    this.run.supervision.watch.parkingFor = parking.reason;
    this.#parking.abort();
    return BEING_PARKED;
  }

  parkForUpdate(outdated: string[]): string {
    const why = `Changes to ${few(outdated)} have landed since your checkout was made.`;
    return `${why} ${this.park({ reason: 'claim', paths: [] })}`;
  }

  beforeTool(call: ToolCall): Promise<string | null> {
    const since = Date.now();
    return this.#inTurn(async () => {
      const guard = this.#guard;
      if (guard.killing) return await guard.killing;
      const judgement = guard.judge(call);
      const isGrave = judgement.action === 'kill' || judgement.action === 'pause';
      if (this.parkedFor && !isGrave) return `${BEING_PARKED} Make this call then.`;

      // Claims come before a question, or a person's yes could be spent on an edit that can't be made.
      const mayRun = !isGrave && judgement.action !== 'deny';
      const reason =
        (mayRun ? await this.#claimFor(call.edits) : null) ??
        (await this.#clear(call, judgement, since));
      if (reason === null || this.parkedFor) return reason;
      const { supervision } = this.run;
      supervision.watch.noteRefusal(call.tool, call.command ?? call.edits.join(' '), reason);
      // No hook runs after a call that was refused.
      return paragraphs([reason, await supervision.takeWords(call.bySubagent)]);
    });
  }

  async #claimFor(edits: string[]): Promise<string | null> {
    const { obstacles, outdated } = await this.claims.takeForEdit(edits);
    if (outdated.length > 0) return `The edit was not made. ${this.parkForUpdate(outdated)}`;
    if (obstacles.length === 0) return null;
    return (
      `The edit was refused. ${describeAll(obstacles)} Do what you can without it, or call ` +
      "wait_for_claims, which resumes you on top of that job's work. Do not get round this."
    );
  }

  async #clear(call: ToolCall, judgement: Judgement, since: number): Promise<string | null> {
    try {
      const reason = await this.#guard.respond(call, judgement, since);
      if (judgement.action === 'warn') this.#warnings.push(`Mind: ${describeFlag(judgement)}`);
      return this.#guard.isHolding ? `${reason} ${BEING_PARKED}` : reason;
    } finally {
      if (this.#guard.isHolding && !this.parkedFor) this.park({ reason: 'call' });
    }
  }

  afterTool({ command, edits, bySubagent }: Omit<ToolCall, 'cwd'>): Promise<string | null> {
    return this.#inTurn(async () => {
      const { supervision } = this.run;
      const changed = command === null ? null : await this.claims.changedFiles();
      const state = await this.#files.look([...edits, ...(changed ?? [])]);
      if (state !== null) supervision.watch.noteFiles(state);
      const conflicts = changed ? await this.claims.afterCommand(changed) : [];
      const notes = [...this.#warnings.splice(0), this.#onConflicts(conflicts), await this.#news()];
      return paragraphs([...notes, await supervision.takeWords(bySubagent)]) || null;
    });
  }

  noteUnreported(call: UnreportedCall): void {
    this.run.supervision.watch.noteUnreported(call);
  }

  noteUnasked(tool: string): void {
    this.#guard.noteUnasked(tool);
  }

  #onConflicts(conflicts: Obstacle[]): string {
    if (conflicts.length === 0) return '';
    const found = `A command has changed what another job holds. ${describeAll(conflicts)}`;
    this.run.log.status(found);
    if (this.run.settings.claims.mode !== 'strict' || this.parkedFor) {
      return `${found} Undo that if you can. If not, your work lands after theirs, and may conflict.`;
    }
    return `${found} ${this.park({ reason: 'claim', paths: conflicts.map(({ wanted }) => wanted) })}`;
  }

  async #news(): Promise<string> {
    if (!this.isWatching) return '';
    const landings = await (await this.run.lease.api.internal.agent.news.$post()).json();
    return landings
      .map(
        ({ job_id, paths, text }) =>
          `${job_id} has landed a change to ${few(paths)}, which you watch. ${text}`,
      )
      .join('\n');
  }

  /** A CLI makes several calls at once, and they share the claims and the mirror. */
  #inTurn<Result>(call: () => Promise<Result>): Promise<Result> {
    const result = this.#lastCall.then(call, call);
    this.#lastCall = result;
    return result;
  }
}

function describeAll(obstacles: Obstacle[]): string {
  return obstacles.slice(0, MOST_DESCRIBED).map(describeObstacle).join(' ');
}

import type { Credential } from '../../../lib/domain/harnesses/catalog.ts';
import { Broker } from '../broker/broker.ts';
import { missingKey } from '../broker/failures.ts';
import type { Protocol } from '../broker/protocols.ts';
import type { HookDialect } from '../desk/hook-input.ts';
import { type DeskAccess, OpenDesk } from '../desk/open-desk.ts';
import { HarnessError, type HarnessRun, type Services } from './adapter.ts';

/** The loopback servers of one start of a CLI. They run only if its adapter asks for them. */
export class RunServices implements Services {
  readonly #run: HarnessRun;
  readonly #fail: (error: unknown) => void;
  readonly #onTurnedAway: () => void;
  #broker: Broker | null = null;
  #desk: OpenDesk | null = null;

  /** `fail` stops the run. `onTurnedAway` hears of each model call that was refused. */
  constructor(run: HarnessRun, fail: (error: unknown) => void, onTurnedAway: () => void) {
    this.#run = run;
    this.#fail = fail;
    this.#onTurnedAway = onTurnedAway;
  }

  /** Whether the CLI made no model call but those that its provider found malformed. */
  get sentNothingValid(): boolean {
    return this.#broker?.sentNothingValid ?? true;
  }

  takePause(): number | null {
    return this.#broker?.takePause() ?? null;
  }

  openBroker(protocol: Protocol): Promise<Credential> {
    const { credential, desk, gate, harness, privateRanges } = this.#run;
    if (!credential) throw missingKey(protocol.provider);
    if (!gate) throw new Error(`${harness} calls a model, so its run needs a gate.`);
    this.#broker = new Broker(protocol, { ...credential, privateRanges }, gate, this.#fail);
    if (desk) this.#broker.closeOn(desk.parking, this.#onTurnedAway);
    return this.#broker.start();
  }

  async openDesk(dialect: HookDialect): Promise<DeskAccess | null> {
    const { desk, sandbox } = this.#run;
    if (!desk) return null;
    const log = (text: string): Promise<void> =>
      this.#run.onEvent({ kind: 'status', text }).catch(this.#fail);
    this.#desk = new OpenDesk(desk, dialect, log);
    return this.#desk.start(sandbox);
  }

  noteToolRun(reportKey: string, tool: string): void {
    if (!this.#desk || this.#desk.guard.accountFor(reportKey)) return;
    this.#run.desk?.noteUnasked(tool);
    this.#fail(
      new HarnessError(
        `${this.#run.harness} ran ${tool} without asking Cirrata's hook, so the attempt was ` +
          "stopped. Check the attempt's log, and that no setting of this machine turns hooks off.",
      ),
    );
  }

  async stop(): Promise<void> {
    await Promise.all([this.#broker?.stop(), this.#desk?.stop()]);
  }
}

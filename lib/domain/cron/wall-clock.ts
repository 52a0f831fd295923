import { DAY, HOUR, MINUTE, SECOND } from '../time.ts';

const OFFSET = /GMT([+-])(\d+):(\d+)(?::(\d+))?$/;

/**
 * The clocks of a time zone. A reading is what they show, in milliseconds as if it were UTC. No
 * zone changes its clocks twice in two days, so a look a day to each side finds every change.
 */
export class WallClock {
  readonly #format: Intl.DateTimeFormat;

  /** Throws a `RangeError` for a zone that is not known. */
  constructor(timeZone: string) {
    this.#format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  }

  /** From this instant on they show nothing lower, even if they are about to be put back. */
  lowestReadingFrom(instant: number): number {
    return instant + Math.min(this.#offsetAt(instant), this.#offsetAt(instant + DAY));
  }

  /** In order: none if the clocks skip it, and two if they repeat it. */
  instantsOf(reading: number): number[] {
    const offsets = new Set([this.#offsetAt(reading - DAY), this.#offsetAt(reading + DAY)]);
    return [...offsets]
      .map((offset) => reading - offset)
      .filter((instant) => instant + this.#offsetAt(instant) === reading);
  }

  /** When the clocks jump over a reading that they skip. */
  jumpOver(reading: number): number {
    const offset = this.#offsetAt(reading + DAY);
    let instant = reading - offset;
    while (this.#offsetAt(instant) !== offset) instant += MINUTE;
    return instant;
  }

  #offsetAt(instant: number): number {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      OFFSET.exec(this.#format.format(instant)) ?? [];
    const size = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND;
    return sign === '-' ? -size : size;
  }
}

import { POLL_SECONDS } from '../../lib/domain/brain/rules/check-head.ts';
import { tick } from '../../lib/domain/brain/tick.ts';
import { HOUR, MINUTE, SECOND, spanOf } from '../../lib/domain/time.ts';
import { People } from './actors/people.ts';
import { setUp } from './actors/setup.ts';
import { watchEndings } from './checks/endings.ts';
import { watchLandings } from './checks/landings.ts';
import { leftover } from './checks/leftovers.ts';
import { watchLimits } from './checks/limits.ts';
import { watchMoney } from './checks/money.ts';
import { watchOwners } from './checks/owners.ts';
import { watchRuns } from './checks/runs.ts';
import { watchSights } from './checks/sights.ts';
import { START } from './world/clock.ts';
import { tolerate } from './world/faults.ts';
import { invoke } from './world/functions.ts';
import { post } from './world/queues.ts';
import { linesOf } from './world/trace.ts';
import { World } from './world/world.ts';

const CHECKS = [
  watchOwners,
  watchLimits,
  watchMoney,
  watchLandings,
  watchEndings,
  watchSights,
  watchRuns,
];

/** The longest wait of any rule is an hour, after a host that was down. The work then takes less. */
const SETTLES_WITHIN_MS = 2 * HOUR;
/** A request that was made in the last moment of the faults is over by then. */
const LAST_REQUEST_MS = MINUTE;

/** Plays one seed's history: a storm of work, meddling and faults, and then the calm. */
export async function playHistory(seed) {
  const world = new World(seed);
  world.checks = CHECKS.map((watch) => watch(world));
  let isOver = false;
  world.start(
    play(world).then(() => {
      isOver = true;
    }),
  );
  await world.clock.runUntil(() => isOver || world.violation !== null);
  const { violation, counts, clock, trace } = world;
  const minutes = (clock.time - START) / MINUTE;
  return { seed, violation, counts, minutes, lines: () => linesOf(trace) };
}

async function play(world) {
  await setUp(world);
  keepTicking(world);
  const people = new People(world);
  await storm(world, people);
  await calm(world, people);
}

function keepTicking(world) {
  const call = { who: 'schedule', what: 'tick' };
  post(world, 'tick', () => world.start(invoke(world, 'tick', call, tick).catch(tolerate)));
  world.clock.after(POLL_SECONDS * SECOND, () => keepTicking(world));
}

async function storm(world, people) {
  const { clock, random } = world;
  const length = random.between(3 * MINUTE, 8 * MINUTE);
  world.hasFaults = true;
  for (let jobs = random.between(4, 8); jobs > 0; jobs--) {
    clock.after(random.between(0, random.pick([5 * SECOND, 3 * MINUTE])), () => people.addJob());
  }
  for (let runs = random.pick([0, 0, 3]); runs > 0; runs--) {
    clock.after(random.between(0, MINUTE), () => people.addRun());
    clock.after(random.between(0, length), () => people.steerRun());
  }
  for (let acts = random.pick([0, 8, 25]); acts > 0; acts--) {
    clock.after(random.between(0, length), () => people.meddle());
  }
  await clock.sleep(length);
  world.hasFaults = false;
  world.note('world', 'THE FAULTS STOP');
}

async function calm(world, people) {
  const { clock } = world;
  const stopped = clock.time;
  while (clock.time - stopped < LAST_REQUEST_MS || leftover(world)) {
    if (clock.time - stopped > SETTLES_WITHIN_MS) {
      const left = JSON.stringify(leftover(world));
      return world.violate('everything ends', `after ${spanOf(SETTLES_WITHIN_MS)}: ${left}`);
    }
    people.undoHolds();
    await clock.sleep(20 * SECOND);
  }
  world.tell('ended');
}

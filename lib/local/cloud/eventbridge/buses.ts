import { randomUUID } from 'node:crypto';
import type { EventBridgeEvent, ScheduledEvent } from 'aws-lambda';
import {
  type BusName,
  type EventPattern,
  type Matcher,
  type RuleTarget,
  rules,
} from '../../../aws/topology.ts';
import type { ReportError } from '../errors.ts';
import type { BusEvent, Functions } from '../lambda/functions.ts';
import { ACCOUNT, arn, CLUSTER_ARN, REGION } from '../resources.ts';
import type { Queues } from '../sqs/queues.ts';

type Detail = Record<string, unknown>;

/** What a service says. The bus adds the rest of the envelope. */
export type Announcement = Pick<
  EventBridgeEvent<string, Detail>,
  'source' | 'detail-type' | 'resources' | 'detail'
>;

/** Both buses, with the topology's rules. A delivery that fails is not retried. */
export class Buses {
  readonly #rules = rules(CLUSTER_ARN);
  readonly #functions: Functions;
  readonly #queues: Queues;
  readonly #onError: ReportError;

  constructor(functions: Functions, queues: Queues, onError: ReportError) {
    this.#functions = functions;
    this.#queues = queues;
    this.#onError = onError;
  }

  /** Resolves once every target of every matching rule has had the event. */
  async announce(bus: BusName, announcement: Announcement): Promise<void> {
    const targets = Object.values(this.#rules).flatMap((rule) =>
      rule.bus === bus && 'pattern' in rule && matches(rule.pattern, announcement)
        ? rule.targets
        : [],
    );
    await this.#deliver(targets, enveloped(announcement));
  }

  /** Fires each schedule now, and then at its rate. Returns the way to stop them. */
  startSchedules(): () => void {
    const timers = Object.entries(this.#rules).flatMap(([name, rule]) => {
      if (!('everyMinutes' in rule)) return [];
      const fire = (): void => {
        const event = enveloped({
          source: 'aws.events',
          'detail-type': 'Scheduled Event',
          resources: [arn('events', `rule/${name}`)],
          detail: {},
        });
        this.#deliver(rule.targets, event).catch((error: unknown) =>
          this.#onError(`The rule ${name} failed`, error),
        );
      };
      fire();
      return setInterval(fire, rule.everyMinutes * 60_000);
    });
    return () => {
      for (const timer of timers) clearInterval(timer);
    };
  }

  async #deliver(targets: RuleTarget[], event: BusEvent): Promise<void> {
    await Promise.all(targets.map((target) => this.#deliverTo(target, event)));
  }

  #deliverTo(target: RuleTarget, event: BusEvent): Promise<unknown> {
    if ('queue' in target) {
      return this.#queues.call('SendMessage', target.queue, { MessageBody: JSON.stringify(event) });
    }
    return this.#functions.invoke<unknown>(target.function, (handlers) => {
      if (target.function === 'events') return handlers.events(event);
      if (target.function === 'tick' && isScheduled(event)) return handlers.tick(event);
      throw new Error(`It takes no "${event['detail-type']}" event.`);
    });
  }
}

function matches(pattern: EventPattern, event: Announcement): boolean {
  const anyFits = (matchers: Matcher[], value: unknown): boolean =>
    typeof value === 'string' && matchers.some((matcher) => fits(matcher, value));
  return (
    anyFits(pattern.source, event.source) &&
    anyFits(pattern['detail-type'], event['detail-type']) &&
    Object.entries(pattern.detail ?? {}).every(([name, allowed]) =>
      anyFits(allowed, event.detail[name]),
    )
  );
}

function fits(matcher: Matcher, value: string): boolean {
  if (typeof matcher === 'string') return matcher === value;
  return 'prefix' in matcher
    ? value.startsWith(matcher.prefix)
    : !matcher['anything-but'].includes(value);
}

function isScheduled(event: BusEvent): event is ScheduledEvent {
  return event['detail-type'] === 'Scheduled Event';
}

function enveloped(announcement: Announcement): BusEvent {
  const time = new Date().toISOString().replace(/\.\d+Z$/, 'Z');
  return {
    version: '0',
    id: randomUUID(),
    account: ACCOUNT,
    region: REGION,
    time,
    ...announcement,
  };
}

import { InvalidInput } from '../errors.ts';
import { valuesUpTo } from '../events/requests.ts';
import { type Event, valueAt } from '../events/schema.ts';
import type { Flow, Values } from '../flows/schema.ts';
import { lookalike } from '../manifest/lookalike.ts';

/** They are kept in the run's row, and given to each step twice: together, and one by one. */
export const Inputs = valuesUpTo(32 * 1024);

/** What was asked for wins over the event, that over the environment, and that over a default. */
export function inputsOf(
  flow: Flow,
  sources: { asked: Values; event: Event | undefined; ofEnvironment: Values },
): Values {
  const declared = Object.entries(flow.inputs);
  for (const name of Object.keys(sources.asked).filter((one) => !Object.hasOwn(flow.inputs, one))) {
    const meant = lookalike(name, Object.keys(flow.inputs));
    if (meant && !Object.hasOwn(sources.asked, meant)) {
      throw new InvalidInput(
        `inputs: the ${flow.kind} ${flow.name} has no "${name}". Did you mean ${meant}?`,
      );
    }
  }
  const given = (entries: [string, unknown][]): Values =>
    Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  const payload = sources.event?.payload_json;
  const inputs = {
    ...given(declared.map(([name, input]) => [name, input.default])),
    ...sources.ofEnvironment,
    ...given(declared.map(([name, { from }]) => [name, from ? valueAt(payload, from) : undefined])),
    ...sources.asked,
  };
  const [missing] =
    declared.find(([name, input]) => input.is_required && !Object.hasOwn(inputs, name)) ?? [];
  if (missing)
    throw new InvalidInput(`inputs.${missing}: the ${flow.kind} ${flow.name} requires it.`);
  const { error } = Inputs.safeParse(inputs);
  if (error) throw new InvalidInput(`inputs: ${error.issues[0]?.message}`);
  return inputs;
}

import type { Judgement } from '../guard/schema.ts';

export function describeFlag({ rule, reason }: Judgement): string {
  return `${reason.replace(/(?<![.!?])$/, '.')} (The guard's rule ${rule}.)`;
}

export function describeKill(judgement: Judgement): string {
  return `The guard has stopped the job. ${describeFlag(judgement)} See \`cirrata incidents list\`.`;
}

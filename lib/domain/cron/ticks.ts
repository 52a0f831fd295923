import type { Context } from '../context.ts';

export async function publishDueTicks(_context: Context): Promise<void> {
  await Promise.resolve();
}

export async function hearCronTick(_context: Context, _detail: unknown): Promise<void> {
  await Promise.resolve();
}

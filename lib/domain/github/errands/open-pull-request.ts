import type { Performer } from '../../errands/outcome.ts';

export const openPullRequest: Performer = async () => ({ isDone: true });

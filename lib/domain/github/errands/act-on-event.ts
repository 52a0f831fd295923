import type { Performer } from '../../errands/outcome.ts';

export const actOnGitHubEvent: Performer = async () => ({ isDone: true });

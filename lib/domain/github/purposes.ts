/**
 * What GitHub is asked for. An App's token is minted for one of these, whatever else the App may
 * do, so a permission that it lacks stops only the part that needs it.
 */
export const PURPOSES = {
  /** All that an arm ever gets: to fetch, push and keep the pull request. */
  work: {
    permissions: { contents: 'write', pull_requests: 'write' },
    wording: '"Read and write" for Contents and Pull requests',
  },
  'pull requests': {
    permissions: { contents: 'read', pull_requests: 'write' },
    wording: '"Read and write" for Pull requests',
  },
  issues: { permissions: { issues: 'write' }, wording: '"Read and write" for Issues' },
  statuses: { permissions: { statuses: 'write' }, wording: '"Read and write" for Commit statuses' },
  hooks: { permissions: { repository_hooks: 'write' }, wording: '"Read and write" for Webhooks' },
} as const;

export type Purpose = keyof typeof PURPOSES;

import { z } from 'zod';

/** A desk that records its calls, refuses those that mention "forbidden", and has three tools. */
export function recordingDesk(overrides = {}) {
  const parking = new AbortController();
  const before = [];
  const after = [];
  const unreported = [];
  const unasked = [];
  const tools = [
    {
      name: 'greet',
      description: 'Says hello to someone.',
      input: z.object({ name: z.string() }),
      run: async ({ name }) => `Hello, ${name}.`,
    },
    {
      name: 'fail',
      description: 'Never works.',
      input: z.object({}),
      run: () => Promise.reject(new Error('Out of order.')),
    },
    {
      name: 'wait',
      description: 'Parks the job.',
      input: z.object({}),
      async run() {
        parking.abort();
        return 'You will be woken.';
      },
    },
  ];
  return {
    before,
    after,
    unreported,
    noteUnreported: (call) => void unreported.push(call),
    unasked,
    noteUnasked: (tool) => void unasked.push(tool),
    tools,
    parking: parking.signal,
    park: () => parking.abort(),
    async beforeTool(call) {
      before.push(call);
      return JSON.stringify(call).includes('forbidden') ? 'Job “b” holds it.' : null;
    },
    async afterTool(call) {
      after.push(call);
      return `Note ${after.length}.`;
    },
    ...overrides,
  };
}

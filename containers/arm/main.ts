import { fileURLToPath } from 'node:url';
import { Logger } from '@aws-lambda-powertools/logger';
import { SQSClient } from '@aws-sdk/client-sqs';
import { ArmEnvironment } from '../../lib/aws/deployment.ts';
import { Queue } from '../../lib/aws/queue.ts';
import { hasErrorCode } from '../../lib/tools/error-code.ts';
import { serve } from './supervisor/serve.ts';

const log = new Logger({ serviceName: 'arm' });
const stopping = new AbortController();
const orphaned = new AbortController();

for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => stopping.abort());
// Only an arm that was started with a channel to its parent hears this. The API went with it.
process.on('disconnect', () => {
  stopping.abort();
  orphaned.abort();
});
// A full disk under the arm's own log must not keep it from saving its job's work.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (!hasErrorCode(error, 'ENOSPC', 'EDQUOT')) throw error;
  });
}

try {
  const environment = ArmEnvironment.parse(process.env);
  const offers = new Queue(new SQSClient(), environment.CIRRATA_OFFERS_URL);
  const cliFile = fileURLToPath(new URL('job-cli.mjs', import.meta.url));
  const signals = { stopping: stopping.signal, orphaned: orphaned.signal };
  await serve({ environment, offers, log, cliFile, ...signals });
} catch (error) {
  log.error('The arm failed', { error });
  process.exitCode = 1;
}
process.exit();

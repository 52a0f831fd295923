import { router } from '../../declare.ts';
import { cronRoutes } from './cron.ts';
import { eventRoutes } from './events.ts';
import { gitHubRoutes } from './github.ts';
import { manifestRoutes } from './manifest.ts';
import { pipelineRoutes } from './pipelines.ts';
import { runRoutes } from './runs.ts';
import { webhookRoutes } from './webhooks.ts';
import { workflowRoutes } from './workflows.ts';

export const automationRoutes = router()
  .route('/', manifestRoutes)
  .route('/', gitHubRoutes)
  .route('/', cronRoutes)
  .route('/', webhookRoutes)
  .route('/', eventRoutes)
  .route('/', pipelineRoutes)
  .route('/', runRoutes)
  .route('/', workflowRoutes);

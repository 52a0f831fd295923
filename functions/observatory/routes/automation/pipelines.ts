import { router } from '../../declare.ts';

export const pipelineRoutes = router();

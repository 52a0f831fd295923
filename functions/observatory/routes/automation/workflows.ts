import { router } from '../../declare.ts';

export const workflowRoutes = router();

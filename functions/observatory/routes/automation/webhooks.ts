import { router } from '../../declare.ts';

export const webhookRoutes = router();

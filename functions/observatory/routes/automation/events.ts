import { router } from '../../declare.ts';

export const eventRoutes = router();

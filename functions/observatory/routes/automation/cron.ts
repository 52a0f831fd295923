import { router } from '../../declare.ts';

export const cronRoutes = router();

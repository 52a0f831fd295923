import { router } from '../../declare.ts';

export const runRoutes = router();

import { router } from '../../declare.ts';

export const manifestRoutes = router();

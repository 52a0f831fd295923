import { router } from '../../declare.ts';

export const oidcRoutes = router();

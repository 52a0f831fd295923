import { router } from '../../declare.ts';

export const gitHubRoutes = router();

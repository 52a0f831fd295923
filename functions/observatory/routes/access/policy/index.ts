import { router } from '../../../declare.ts';

export const policyRoutes = router();

import { router } from '../../../declare.ts';

export const signInRoutes = router();

import { router } from '../../../declare.ts';
import { accessRequestRoutes } from './access-requests.ts';
import { identityRoutes } from './identities.ts';
import { inviteRoutes } from './invites.ts';
import { loginRoutes } from './login.ts';

export const signInRoutes = router()
  .route('/', loginRoutes)
  .route('/', identityRoutes)
  .route('/', inviteRoutes)
  .route('/', accessRequestRoutes);

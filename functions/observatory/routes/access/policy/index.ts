import { router } from '../../../declare.ts';
import { bindingRoutes } from './bindings.ts';
import { fileRoutes } from './file.ts';
import { groupRoutes } from './groups.ts';
import { questionRoutes } from './questions.ts';
import { roleRoutes } from './roles.ts';

export const policyRoutes = router()
  .route('/', questionRoutes)
  .route('/', roleRoutes)
  .route('/', groupRoutes)
  .route('/', bindingRoutes)
  .route('/', fileRoutes);

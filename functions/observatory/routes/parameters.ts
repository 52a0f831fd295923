import { z } from 'zod';
import { Reference, wholeNumber } from '../../../lib/domain/input/fields.ts';

export const OrgPath = z.object({ org_id: Reference });
export const ProjectPath = z.object({ project_id: Reference });
export const ProjectFilter = ProjectPath.partial().strict();
export const UserPath = z.object({ user_id: Reference });
export const JobPath = z.object({ job_id: Reference });

export const AttemptNumber = wholeNumber(1, 999_999_999);
export const AttemptPath = JobPath.extend({ attempt_num: AttemptNumber });

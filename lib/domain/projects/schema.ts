import { z } from 'zod';
import { DeletedQuery, singleLine } from '../input/fields.ts';
import { PageQuery } from '../input/paging.ts';
import { OrgId } from '../orgs/schema.ts';
import { BranchName } from '../repositories/names.ts';
import { Timestamp } from '../time.ts';

export const ProjectRow = z.object({
  id: z.string(),
  org_id: z.string(),
  name: z.string(),
  slug: z.string(),
  /** Empty for a project that has no repository yet. */
  repo_url: z.string(),
  /** Null until the remote has said which its default branch is. */
  branch: z.string().nullable(),
  deleted: z.boolean(),
  created_at: Timestamp,
  updated_at: Timestamp,
});
export type ProjectRow = z.infer<typeof ProjectRow>;

export const Project = ProjectRow.extend({
  branch: z.string().meta({ description: '`HEAD` until the default branch is known.' }),
}).meta({ id: 'Project' });
export type Project = z.infer<typeof Project>;

export function projectView(row: ProjectRow): Project {
  return Project.parse({ ...row, branch: row.branch ?? 'HEAD' });
}

const ProjectName = singleLine(200);
const RepoUrl = singleLine(2000);

export const CreateProject = z.strictObject({
  org_id: OrgId,
  name: ProjectName,
  slug: z
    .string()
    .regex(/^[A-Za-z][A-Za-z0-9]{3,7}$/, 'must be 4 to 8 letters and digits, a letter first')
    .optional(),
  repo_url: RepoUrl,
  branch: BranchName.optional(),
});
export type CreateProject = z.infer<typeof CreateProject>;

export const EnsureProject = CreateProject.extend({
  repo_url: RepoUrl.optional(),
  force: z.boolean().optional(),
});
export type EnsureProject = z.infer<typeof EnsureProject>;

export const UpdateProject = z.strictObject({
  name: ProjectName.optional(),
  repo_url: RepoUrl.optional(),
  branch: BranchName.optional(),
  deleted: z.boolean().optional(),
});
export type UpdateProject = z.infer<typeof UpdateProject>;

export const ProjectQuery = PageQuery.extend({
  ...DeletedQuery.shape,
  org_id: OrgId.optional(),
  name: ProjectName.optional(),
});
export type ProjectQuery = z.infer<typeof ProjectQuery>;

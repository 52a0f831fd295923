import { z } from 'zod';
import { FlowName } from '../../../../lib/domain/flows/kinds.ts';
import { Reference } from '../../../../lib/domain/input/fields.ts';
import { ProjectPath } from '../parameters.ts';

export const FlowPath = ProjectPath.extend({ name: FlowName });
export const RunPath = z.object({ runId: Reference });

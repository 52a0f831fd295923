import { z } from 'zod';

const Missing = z.object({
  key: z.string(),
  hints: z.array(z.string()).meta({ description: 'Commands, any one of which mends it.' }),
  suggestion: z.string().optional().meta({ description: 'A key like it that is set.' }),
});

export const SecretValidation = z.object({
  missing: z.array(Missing),
  checked: z.array(z.string()),
  warnings: z.array(z.string()),
});
export type SecretValidation = z.infer<typeof SecretValidation>;

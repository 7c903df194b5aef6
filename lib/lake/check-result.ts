import * as z from 'zod';

export const checkResultSchema = z.object({
  table: z.string(),
  name: z.string(),
  description: z.string(),
  status: z.enum(['passed', 'warned', 'failed']),
  failing: z.number(),
  rows: z.number(),
});
export type CheckResult = z.infer<typeof checkResultSchema>;

import * as z from 'zod';

export const postgresFields = {
  table: z.string().min(1).optional().describe('A PostgreSQL table or view, in its exact letter case'),
  schema: z.string().min(1).optional(),
  range_megabytes: z
    .number()
    .positive()
    .optional()
    .describe('The size of the page ranges of a table. Default: 16, or more for a table of over 4 GB'),
};

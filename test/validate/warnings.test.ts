import { expect, test } from 'vitest';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { validateSql } from '../../lib/validate/index.js';
import { folderWith } from '../support/folders.js';
import { smallDefinition } from '../support/small-pipeline.js';

test('a column that the SQL gives and the YAML lacks is a warning', async () => {
  const folder = folderWith({ ...smallDefinition, 'gold/facts.sql': 'SELECT *, 1 AS one FROM silver_visits' });
  expect(await validateSql(loadPipeline(folder))).toMatchObject([
    { file: expect.stringMatching(/facts\.sql$/), line: 1, message: expect.stringContaining('gives one, which') },
  ]);
});

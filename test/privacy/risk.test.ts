import { expect, test } from 'vitest';
import { openLake } from '../../lib/lake/lake.js';
import { chooseRelease } from '../../lib/lake/releases.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { riskOf } from '../../lib/privacy/risk.js';
import { smallDefinition, smallLake, visits } from '../support/small-pipeline.js';

const year = 'year: { type: integer, quasi_identifier: true }';

test('groups are counted in people, not rows, and a person is at risk through their smallest group', async () => {
  const eleven = Array.from({ length: 11 }, (_, index) => `p${index};2019`);
  const lines = [...eleven, ...Array(20).fill('often;2020'), 'p0;2021', 'p1;2021'];
  const small = smallLake({
    definition: {
      'pipeline.yml': `${smallDefinition['pipeline.yml']}subject: { domain: person }\n`,
      'gold/marked.sql': "SELECT person AS who, year FROM silver_visits UNION ALL SELECT 'INCONNU', 1900",
      'gold/marked.yml': `columns: { who: { type: text }, ${year} }`,
      'gold/nameless.sql': 'SELECT year FROM silver_visits',
      'gold/nameless.yml': `columns: { ${year} }`,
      'gold/total.sql': 'SELECT count(*) AS n FROM silver_visits',
      'gold/total.yml': 'columns: { n: { type: bigint } }',
    },
    files: { 'visits.csv': visits(...lines.map((line, index) => `${index};${line}`)) },
  });
  await small.publish();
  const lake = await openLake(small.lake);
  expect(await riskOf(lake, loadPipeline(small.pipeline), await chooseRelease(lake, 'small'))).toEqual([
    { table: 'facts', columns: [], counted: 'person', people: 12, unique: null, under11: null, share: null },
    { table: 'marked', columns: ['year'], counted: 'who', people: 12, unique: 1, under11: 3, share: 0.25 },
    { table: 'nameless', columns: ['year'], counted: 'rows', people: 33, unique: 0, under11: 2, share: 0.0606 },
  ]);
});

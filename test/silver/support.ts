// A pipeline of one source, `t`, and one model that counts its rows.

import { objectsOf } from '../../lib/engine/result.js';
import { openLake } from '../../lib/lake/lake.js';
import { currentRelease } from '../../lib/lake/releases.js';
import { readRejects } from '../../lib/query/rejects.js';
import { definitionOf } from '../support/definition.js';
import { folderWith } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';

const definition = (silver, source, settings = '') =>
  folderWith({
    'pipeline.yml': `name: one\n${settings}\nsources:\n  t: { ${source} }\n`,
    'silver/t.yml': silver,
    'gold/total.sql': 'SELECT count(*) AS n FROM silver_t',
    'gold/total.yml': 'columns: { n: { type: bigint } }\n',
  });

export const fromFiles = (silver, files, settings = '') =>
  lakeFor(definition(silver, 'files: "t*.{csv,xlsx}"', settings), { files: folderWith(files) });

export const fromDatabase = (silver, postgres, source = '', settings = '') =>
  lakeFor(definition(silver, `table: t, ${source}`, settings), { postgres });

export const csv = (rows) =>
  [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => `${row.join(';')}\n`).join('');

export const manifestOf = async (lake) => (await currentRelease(await openLake(lake.lake), 'one')).tables.silver_t;

export const rejectsOf = async (lake) =>
  readRejects(await openLake(lake.lake), definitionOf(lake.pipeline), { values: true }, objectsOf);

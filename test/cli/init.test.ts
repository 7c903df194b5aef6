import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { writeStarter } from '../../lib/init/starter.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { filesUnder, folderWith, readJson } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';

test("the starter runs at once on its sample, whatever its folder's name", async () => {
  const folder = join(folderWith(), "2025 l'été");
  writeStarter(folder);
  expect(loadPipeline(folder).name).toBe('pipeline_2025_l_ete');
  const lake = lakeFor(folder, { files: join(folder, 'files') });
  expect((await lake.publish()).tables.silver_orders).toMatchObject({
    read: 8,
    written: 6,
    duplicates: 1,
    rejected: 1,
  });
  expect((await lake.named('best_products'))[0]).toEqual({ product: 'Kettle', orders: 3, revenue: 139.6 });
});

test('each of its YAML files names a schema that is there and accepts it', () => {
  const folder = folderWith();
  writeStarter(folder);
  const verdicts = filesUnder(folder)
    .filter((path) => path.endsWith('.yml'))
    .map((path) => {
      const text = readFileSync(path, 'utf8');
      const schema = readJson(join(dirname(path), /^# yaml-language-server: \$schema=(.+)/.exec(text)[1]));
      return new Ajv({ strict: false }).validate(schema, parse(text));
    });
  expect(verdicts).toEqual(Array(5).fill(true));
});

test('it overwrites nothing', () => {
  const folder = folderWith({ 'pipeline.yml': 'mine' });
  for (const path of [folder, join(folder, 'pipeline.yml')]) expect(() => writeStarter(path)).toThrow('already exists');
  expect(readFileSync(join(folder, 'pipeline.yml'), 'utf8')).toBe('mine');
});

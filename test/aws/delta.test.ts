import { describe, expect, test } from 'vitest';
import { listReleases } from '../../lib/lake/releases.js';
import { runPipeline } from '../../lib/library.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { localContext } from '../../lib/run/local.js';
import { rollBack } from '../../lib/run/rollback.js';
import { writeFiles } from '../support/folders.js';
import { expectSameInDelta, python, readDelta } from './delta-rs.js';
import { retailRounds } from './retail-rounds.js';
import { demoRelease, released, scratchFolder, stack } from './rig/fixture.js';

const tablesOf = (release) => Object.values(release.tables).filter(({ layer }) => layer !== 'bronze');

describe("delta-rs, on the stack's buckets,", () => {
  test('reads every retail table as it is and as it was', async () => {
    const { first } = await retailRounds();
    const current = await released('retail');
    expect(tablesOf(first).filter(({ name, version }) => current.tables[name].version !== version)).toHaveLength(11);
    const wanted = tablesOf(first).flatMap(({ name }) => [
      [first, name, 0],
      [current, name, null],
    ]);
    await expectSameInDelta(stack.lake, loadPipeline('retail'), wanted);
  });

  test('reads every hospital table, the partitioned ones too', async () => {
    const release = await demoRelease('chu');
    expect(release.tables.fait_consultation.partitions).toEqual(['annee', 'mois']);
    await expectSameInDelta(
      stack.lake,
      loadPipeline('chu'),
      tablesOf(release).map(({ name }) => [release, name, null]),
    );
  });
});

test('delta-rs follows a folder through clean-up, new columns, new partitions, no rows and a rollback', async () => {
  const folder = writeFiles(scratchFolder(), {
    'pipeline.yml': 'name: sums\nkeep_releases: 3\nparameters: {n: {type: integer, default: 0}}\nsources: {}',
    'gold/t.sql': `SELECT i, 2020 + i % 2 AS annee, 'a-b' AS zone, i * 0.01 AS small, i * 12345678901234567890.1234 AS wide,
        i % 2 = 0 AS even, i / 3e0 AS third, DATE '1900-01-01' AS day, TIMESTAMP '2024-02-29 23:59:59.12' AS moment
      FROM UNNEST(sequence(1, 9)) AS numbers (i) WHERE i <= {{ n }}`,
  });
  const plain = 'i: {type: bigint}, annee: {type: integer}, zone: {type: text}, small: {type: "decimal(4,2)"}';
  const more = `${plain}, wide: {type: "decimal(38,4)"}, even: {type: boolean}, third: {type: double}, day: {type: date}, moment: {type: timestamp}`;
  const [years, zones] = ['annee: {from: 2020, to: 2021}', 'zone: {values: [a-b]}'];
  const lake = `${scratchFolder()}/a lake`;
  const steps = [
    [1, plain, ''],
    [2, plain, years],
    [3, more, `${years}, ${zones}`],
    [0, more, years],
    [4, plain, zones],
  ];
  for (const [n, columns, partitions] of steps) {
    writeFiles(folder, { 'gold/t.yml': `{columns: {${columns}}, layout: {partitions: {${partitions}}}}` });
    expect((await runPipeline(folder, { lake, parameters: { n: String(n) } })).status).toBe('published');
  }
  const context = await localContext(loadPipeline(folder), { lake });
  await rollBack(context, (await listReleases(context.lake, 'sums')).at(-1).id);
  const kept = (await listReleases(context.lake, 'sums')).toReversed();
  const wanted = [...kept.map((release, index) => [release, 't', index + 2]), [kept.at(-1), 't', null]];
  await expectSameInDelta(context.lake, context.pipeline, wanted);

  const address = context.lake.gold.locate('sums/t');
  expect((await readDelta([[address, 1]]))[0].error).toMatch(/version|log/i);
  for (const change of ['delete()', 'vacuum(0, dry_run=False, enforce_retention_duration=False)']) {
    const script = `import sys, deltalake; deltalake.DeltaTable(sys.argv[1]).${change}`;
    await expect(python('-c', script, address), change).rejects.toThrow(/lakehouseManaged/);
  }
  await expectSameInDelta(context.lake, context.pipeline, wanted);
});

import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { CreateBucketCommand } from '@aws-sdk/client-s3';
import { expect, onTestFinished, test } from 'vitest';
import { makeHospitalDatabase, makeHospitalFiles } from '../../lib/demo/chu/index.js';
import { startPostgres } from '../../lib/demo/postgres.js';
import { openLake } from '../../lib/lake/lake.js';
import { s3Client } from '../../lib/lake/storage/s3-client.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { tablesIn } from '../../lib/pipeline/pipeline.js';
import { localContext } from '../../lib/run/local.js';
import { runLocally } from '../../lib/run/run.js';
import { expectSameTables } from '../aws/rig/compare.js';
import { lakehouse } from '../support/cli.js';
import { folderWith } from '../support/folders.js';

test('the hospital runs on a lake in S3, equals a run in a folder, and is reused by the next run', async () => {
  const [Bucket, files, key] = [`lake-${randomUUID()}`, folderWith(), 'c0ffee00'.repeat(8)];
  const { url: postgres, stop } = await startPostgres();
  onTestFinished(stop);
  await s3Client().send(new CreateBucketCommand({ Bucket }));
  await Promise.all([makeHospitalDatabase(postgres, { scale: 0.002 }), makeHospitalFiles(files, { scale: 0.002 })]);
  const lake = `s3://${Bucket}/some prefix`;
  const command = async (...args: string[]) => {
    const { code, stdout, stderr } = await lakehouse([...args, '--lake', lake], { LAKEHOUSE_KEY: key });
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  const run = () => command('run', 'chu', '--postgres', postgres, '--files', files, '--json');

  const { status, tables } = await run();
  expect(status).toBe('published');
  const pipeline = loadPipeline('chu');
  const local = await localContext(pipeline, { lake: join(folderWith(), 'lake'), files, postgres, key });
  await runLocally(local);
  const withHistory = tablesIn(pipeline, 'gold').flatMap(({ name, history }) => (history ? name : []));
  await expectSameTables('chu', await openLake(lake), local.lake, withHistory);

  const counted = await command('query', 'chu', 'SELECT count(*) AS n FROM fait_consultation', '--format', 'json');
  expect(counted).toEqual([{ n: tables.bronze_consultation.read }]);
  expect((await run()).tasks.filter((task) => task.status !== 'reused').map(({ name }) => name)).toEqual([]);
});

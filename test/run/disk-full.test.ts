import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { withSession } from '../../lib/engine/duckdb.js';
import { hidingValues } from '../../lib/engine/errors.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { localContext } from '../../lib/run/local.js';
import { runLocally } from '../../lib/run/run.js';
import { smallLake } from '../support/small-pipeline.js';

const device = '/dev/full';
const reason = `this system has no ${device}, on which every write fails as on a full disk`;

test('a disk that fills up during a run gives a clear message, and does not keep the lease', async ({ skip }) => {
  skip(!existsSync(device), reason);
  const small = smallLake();
  const context = await localContext(loadPipeline(small.pipeline), small);
  let full = false;
  const failing =
    (write) =>
    (...args) =>
      full ? writeFile(device, 'x') : write(...args);
  const lake = Object.fromEntries(
    Object.entries(context.lake).map(([zone, storage]) => [
      zone,
      { ...storage, write: failing(storage.write), replace: failing(storage.replace), put: failing(storage.put) },
    ]),
  );
  const onProgress = ({ task }) => {
    full ||= task === 'facts';
  };
  await expect(runLocally({ ...context, lake }, { onProgress })).rejects.toThrow(/The disk is full.*Free some space/);
  await small.publish();
});

test("DuckDB's error for a full disk gets the same message", async ({ skip }) => {
  skip(!existsSync(device), reason);
  const write = () =>
    withSession((session) => session.run(`COPY (FROM range(10)) TO '${device}' (FORMAT parquet, USE_TMP_FILE false)`));
  await expect(hidingValues('facts', write)).rejects.toThrow(`facts: The disk is full: ${device} could not be written`);
});

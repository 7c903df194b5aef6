import { expect, test } from 'vitest';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { inBatches, lambdaBatch } from '../../lib/run/batches.js';
import { beginRun } from '../../lib/run/begin.js';
import { localContext } from '../../lib/run/local.js';
import { finishTask, runParts, startTask } from '../../lib/run/task.js';
import { smallLake, visits } from '../support/small-pipeline.js';

const sizes = (megabytes) =>
  inBatches(
    megabytes.map((size) => ({ bytes: size && size * 2 ** 20 })),
    lambdaBatch,
  ).map((batch) => batch.length);

test('small parts share a Lambda, while a large one, or one of unknown size, has its own', () => {
  expect(sizes(Array(100).fill(8))).toEqual([64, 36]);
  expect(sizes(Array(600).fill(0.001))).toEqual([250, 250, 100]);
  expect(sizes([1, 1, 600, 1, undefined, 1, 1])).toEqual([2, 1, 1, 1, 2]);
});

test("the state machine's steps give three small files to one Lambda, and do not finish without one of them", async () => {
  const small = smallLake({
    files: Object.fromEntries([1, 2, 3].map((id) => [`visits${id}.csv`, visits(`${id};a;2019`)])),
  });
  const context = await localContext(loadPipeline(small.pipeline), small);
  const task = [context, (await beginRun(context, {}, { oneProcess: true })).id, 'bronze_visits'] as const;
  expect(await startTask(...task)).toEqual({ status: 'pending', pending: [[0, 1, 2]] });
  await runParts(...task, [0, 2]);
  await expect(finishTask(...task)).rejects.toThrow('1 of its parts were not built');
  await runParts(...task, [0, 1, 2]);
  expect((await finishTask(...task)).status).toBe('built');
});

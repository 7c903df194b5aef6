import { expect, test } from 'vitest';
import { inBatches, lambdaBatch } from '../../lib/run/batches.js';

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

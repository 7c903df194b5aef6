import aslValidator from 'asl-validator';
import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { widePipeline } from '../support/wide.js';
import { synthesise } from './synthesis.js';

test('200 tables share their states, so that the definition is far under 1 MB', () => {
  const { definition } = synthesise({ pipelines: widePipeline(200, folderWith()) });
  for (const [kind, atOnce] of [
    ['Split', 16],
    ['Sequential', 1],
  ]) {
    const machine = definition(`wide${kind}`);
    const text = JSON.stringify(machine);
    expect(aslValidator(machine).errors).toEqual([]);
    expect(text.length).toBeLessThan(100_000);
    expect(new Set(text.match(/"(bronze|silver)_t\d+"/g)).size).toBe(400);
    expect(text).toContain(`"MaxConcurrency":${atOnce}`);
  }
});

test('a definition that would still be too large is refused at synthesis', () => {
  const pipelines = widePipeline(240, folderWith(), (name) => `group: of_${name}`);
  expect(() => synthesise({ pipelines })).toThrow('ChuLakehouse_wide_split would be over the 1 MB');
});

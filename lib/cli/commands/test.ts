import type { Command } from 'commander';
import { runModelTest, type TestResult } from '../../model-tests/run.js';
import { UsageError } from '../../pipeline/errors.js';
import { loadPipeline } from '../../pipeline/load/index.js';
import { loadModelTests, type ModelTest, type TestRow } from '../../pipeline/load/model-tests.js';
import { validateSql } from '../../validate/index.js';
import { pipelineCommand } from '../options.js';
import { formatCount, formatTable, print, printable, tell } from '../output.js';

const rowsShown = 20;

/** The rows that differ, on the columns that the test lists. A column that an expected row leaves out is blank. */
function differences(test: ModelTest, { missing, unexpected }: TestResult): string {
  const all = test.columns.map(({ name }) => name);
  const listed = all.filter((name) => test.expect.some((row) => name in row));
  const names = listed.length > 0 ? listed : all;
  const cell = (value: string | null | undefined) => (value === null ? 'NULL' : value === '' ? '""' : (value ?? ''));
  const lines = (label: string, rows: readonly TestRow[]): string[][] => [
    ...rows.slice(0, rowsShown).map((row) => [label, ...names.map((name) => cell(row[name]))]),
    ...(rows.length > rowsShown ? [[`and ${formatCount(rows.length - rowsShown)} more`, ...names.map(() => '')]] : []),
  ];
  return formatTable(['row', ...names], [...lines('missing', missing), ...lines('unexpected', unexpected)]);
}

function chooseTests(tests: readonly ModelTest[], names: readonly string[]): readonly ModelTest[] {
  const answersTo = (test: ModelTest, name: string): boolean => test.name === name || test.model.name === name;
  const unknown = names.find((name) => !tests.some((test) => answersTo(test, name)));
  if (unknown !== undefined) {
    const known = tests.map((test) => test.name).join(', ') || 'none';
    throw new UsageError(`No test is named ${unknown}, or tests such a model. The tests are: ${known}.`);
  }
  return names.length === 0 ? tests : tests.filter((test) => names.some((name) => answersTo(test, name)));
}

async function runTests(nameOrPath: string, names: readonly string[]): Promise<void> {
  const pipeline = loadPipeline(nameOrPath);
  const tests = chooseTests(loadModelTests(pipeline), names);
  await validateSql(pipeline);
  if (tests.length === 0) return tell(`${pipeline.name} has no test: add a .yml file under tests/.`);
  let failed = 0;
  for (const test of tests) {
    const result = await runModelTest(pipeline, test);
    await print(printable(`${result.passed ? 'passed' : 'FAILED'}  ${test.name} (${test.model.name})`));
    if (result.passed) continue;
    failed += 1;
    const title = [test.file, test.description].filter(Boolean).join(': ');
    await print(printable(`${title}\n${result.error ?? differences(test, result)}`.replace(/^/gm, '        ')));
  }
  await print(`\n${tests.length - failed} passed, ${failed} failed.`);
  if (failed > 0) process.exitCode = 1;
}

export function addTestCommand(program: Command): void {
  pipelineCommand(program, 'test', "run the models' tests under tests/, with no lake and no source")
    .argument('[names...]', 'only these tests, or the tests of these models')
    .action(runTests);
}

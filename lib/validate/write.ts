// `validate --write`: gives each model's .yml the columns that its SQL has.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { withSession } from '../engine/duckdb.js';
import { decimalShape } from '../pipeline/column-type.js';
import { readText, shownPath } from '../pipeline/load/files.js';
import { readPipeline } from '../pipeline/load/index.js';
import type { ModelSource } from '../pipeline/load/model.js';
import { DefinitionError, type Problem } from '../pipeline/load/problems.js';
import { type Pipeline, tablesIn } from '../pipeline/pipeline.js';
import { namePattern } from '../pipeline/schema/fields.js';
import { withStreamTables } from '../pipeline/stream.js';
import { type Binder, type BoundColumn, binderOf } from './binder.js';
import { type NewColumn, typedColumns, withColumns } from './model-yaml.js';

const storedTypes: readonly (readonly [RegExp, string])[] = [
  [/^(U?TINYINT|U?SMALLINT|INTEGER)$/, 'integer'],
  [/^(UINTEGER|U?BIGINT|U?HUGEINT)$/, 'bigint'],
  [/^(FLOAT|DOUBLE)$/, 'double'],
  [/^(VARCHAR|UUID|TIME|JSON)$/, 'text'],
  [/^BOOLEAN$/, 'boolean'],
  [/^DATE$/, 'date'],
  [/^TIMESTAMP[A-Z_ ]*$/, 'timestamp'],
];

/** The column as a table can store it, or why it cannot. */
function storedColumn({ name, type }: BoundColumn, all: readonly BoundColumn[]): NewColumn | string {
  if (!namePattern.test(name))
    return `the column ${name} needs a name of lower-case letters, digits and _: add AS name`;
  if (all.filter((other) => other.name === name).length > 1) return `two columns are named ${name}: rename one with AS`;
  const stored = decimalShape(type.toLowerCase())
    ? type.toLowerCase()
    : storedTypes.find(([names]) => names.test(type))?.[1];
  return stored ? { name, type: stored } : `the column ${name} is a ${type}, which a table cannot store: cast it`;
}

/** The names of the columns that it wrote. It leaves a .yml that it cannot read to the loader's errors. */
async function completeModel({ file, sql, yamlPath }: ModelSource, folder: string, binder: Binder): Promise<string[]> {
  const unreadable: Problem[] = [];
  const text = existsSync(yamlPath) ? readText({ folder, problems: unreadable }, relative(folder, yamlPath)) : '';
  const declared = text !== undefined && unreadable.length === 0 && typedColumns(text);
  const given = declared && (await binder.bind(sql, { file }));
  if (!given) return [];
  const found = given.filter(({ name }) => !declared.includes(name)).map((column) => storedColumn(column, given));
  const columns = found.filter((column) => typeof column !== 'string');
  for (const message of found) if (typeof message === 'string') binder.problems.push({ file, line: 1, message });
  if (columns.length === 0 || columns.length < found.length) return [];
  const lineEnd = text !== '' && readFileSync(yamlPath).includes('\r') ? '\r\n' : '\n';
  writeFileSync(yamlPath, withColumns(text, columns).replaceAll('\n', lineEnd));
  return columns.map(({ name }) => name);
}

const modelNamed = (pipeline: Pipeline, name: string) =>
  tablesIn(withStreamTables(pipeline), 'gold').find((table) => table.name === name && table.columns.length > 0);

/** Goes through the models in order, so that a new model may read another. It never changes or removes a column. */
export async function writeColumns(
  nameOrPath: string,
  onWrite: (file: string, columns: string[]) => void,
): Promise<void> {
  let definition = readPipeline(nameOrPath);
  const pipeline = withStreamTables(definition.pipeline);
  const problems = await withSession(async (session) => {
    const binder = await binderOf(session, pipeline);
    const known = new Set(pipeline.tables.map(({ name }) => name));
    for (const model of definition.models) {
      if (definition.problems.some(({ file }) => file === model.file) || !model.inputs.every((name) => known.has(name)))
        continue;
      const written = await completeModel(model, pipeline.folder, binder);
      if (written.length === 0) continue;
      onWrite(shownPath(model.yamlPath), written);
      definition = readPipeline(nameOrPath);
      const table = modelNamed(definition.pipeline, model.name);
      if (table) await binder.declare(table);
      if (table) known.add(table.name);
    }
    return binder.problems;
  });
  if (problems.length > 0) throw new DefinitionError([...definition.problems, ...problems]);
}

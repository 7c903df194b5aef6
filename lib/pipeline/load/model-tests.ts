// Reads tests/. A run never does, so a mistake in a test cannot stop one.
import { join } from 'node:path';
import { decimalShape } from '../column-type.js';
import { readParameter } from '../parameters.js';
import { type Column, type GoldTable, type Pipeline, tablesIn } from '../pipeline.js';
import { type ModelTestFile, modelTestSchema } from '../schema/model-test.js';
import { withStreamTables } from '../stream.js';
import { type LoadContext, type Path, readYaml, shownPath, type YamlFile } from './files.js';
import { filesUnder } from './folders.js';
import { DefinitionError, unknownName } from './problems.js';

/** Values are text as it was typed, and are known to fit their columns. */
export type TestRow = Readonly<Record<string, string | null>>;

export interface ModelTest {
  /** Its path under tests/, less the extension. */
  readonly name: string;
  readonly file: string;
  readonly description: string;
  readonly model: GoldTable;
  /** The columns that the model's SQL gives: for a model with history, not the generated ones. */
  readonly columns: readonly Column[];
  readonly parameters: Readonly<Record<string, string>>;
  /** Every table that the model reads. */
  readonly given: readonly { name: string; columns: readonly Column[]; rows: readonly TestRow[] }[];
  readonly expect: readonly TestRow[];
}

const isDay = (text: string): boolean =>
  /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;

const isInteger = (bits: number) => (text: string) =>
  /^-?\d+$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);

const forms: Readonly<Record<string, readonly [string, (text: string) => boolean]>> = {
  integer: ['a whole number of 32 bits', isInteger(32)],
  bigint: ['a whole number of 64 bits', isInteger(64)],
  double: ['a number', (text) => /^(-?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|Infinity)|NaN)$/i.test(text)],
  boolean: ['true or false', (text) => /^(true|false)$/i.test(text)],
  date: ['a date as yyyy-MM-dd', isDay],
  timestamp: [
    'a time as yyyy-MM-dd HH:mm:ss',
    (text) =>
      isDay(text.slice(0, 10)) && /^([ T]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,6})?)?)?$/.test(text.slice(10)),
  ],
};

/** What the value should be, when it does not fit the type. A cast would round it, and let a wrong test pass. */
function expectedForm(type: string, text: string): string | undefined {
  const shape = decimalShape(type);
  if (shape) {
    const [, whole, fraction = ''] = /^-?(?=\d)0*(\d*)(?:\.(\d*?)0*)?$/.exec(text) ?? [];
    const fits = whole !== undefined && whole.length <= shape.precision - shape.scale && fraction.length <= shape.scale;
    return fits ? undefined : `a number that fits ${type}`;
  }
  const [form, fits] = forms[type] ?? [];
  return fits?.(text) ? undefined : form;
}

function checkRows(
  { report }: YamlFile<unknown>,
  path: Path,
  rows: readonly TestRow[],
  columns: readonly Column[],
): void {
  const types = new Map(columns.map(({ name, type }) => [name, type]));
  for (const [index, row] of rows.entries()) {
    for (const [name, text] of Object.entries(row)) {
      const type = types.get(name);
      const form = type && text !== null && expectedForm(type, text);
      if (!type) report([...path, index, name], unknownName('column', name, types.keys()));
      else if (form) report([...path, index, name], `expected ${form} (found ${JSON.stringify(text)})`);
    }
  }
}

function buildTest(pipeline: Pipeline, name: string, yaml: YamlFile<ModelTestFile>): ModelTest[] {
  const { file, value, report } = yaml;
  const models = tablesIn(withStreamTables(pipeline), 'gold');
  const model = models.find((each) => each.name === value.model);
  if (!model) {
    report(
      ['model'],
      unknownName(
        'model',
        value.model,
        models.map((each) => each.name),
      ),
    );
    return [];
  }
  for (const [parameter, text] of Object.entries(value.parameters)) {
    const declared = pipeline.parameters[parameter];
    const path = ['parameters', parameter];
    if (!declared) report(path, unknownName('parameter', parameter, Object.keys(pipeline.parameters)));
    else if (readParameter(declared, text) === undefined) report(path, `"${text}" is not of the type ${declared.type}`);
  }
  for (const table of Object.keys(value.given).filter((each) => !model.inputs.includes(each))) {
    report(['given', table], `${model.name} does not read this table; it reads: ${model.inputs.join(', ') || 'none'}`);
  }
  const given = [...tablesIn(pipeline, 'silver'), ...models]
    .filter((table) => model.inputs.includes(table.name))
    .map((table) => ({ name: table.name, columns: table.columns, rows: value.given[table.name] ?? [] }));
  for (const table of given) checkRows(yaml, ['given', table.name], table.rows, table.columns);
  const columns = model.history?.snapshot ?? model.columns;
  checkRows(yaml, ['expect'], value.expect, columns);
  return [{ ...value, name, file, model, columns, given }];
}

/** The pipeline's tests. Throws all their errors at once. */
export function loadModelTests(pipeline: Pipeline): ModelTest[] {
  const context: LoadContext = { folder: pipeline.folder, problems: [] };
  const tests = filesUnder(pipeline.folder, 'tests').flatMap((path) => {
    const [, name, extension] = /^tests\/(.*)\.(ya?ml)$/i.exec(path) ?? [];
    if (name === undefined) return [];
    if (extension !== 'yml') {
      const message = 'this file is not read: its name must end with .yml';
      context.problems.push({ file: shownPath(join(pipeline.folder, path)), line: 1, message });
      return [];
    }
    const yaml = readYaml(context, path, modelTestSchema, { valuesAsTyped: true });
    return yaml ? buildTest(pipeline, name, yaml) : [];
  });
  if (context.problems.length > 0) throw new DefinitionError(context.problems);
  return tests;
}

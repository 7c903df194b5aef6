import { decimalShape } from '../column-type.js';
import type { Column, GoldTable, SilverTable, Table } from '../pipeline.js';
import { identifier, identifiers } from '../quote.js';
import type { PipelineFile } from '../schema/pipeline.js';
import type { TotalFile } from '../schema/stream.js';
import type { Stream } from '../stream.js';
import type { Path, YamlFile } from './files.js';
import { unknownName } from './problems.js';
import { prepareExpression, type Scope } from './sql.js';

type Report = (path: Path, message: string) => void;

/** The type of a column's sum. A replaced file's rows are subtracted from it, so a double would drift and has none. */
function sumType(type: string): string | undefined {
  const shape = decimalShape(type);
  if (shape) return `decimal(38,${shape.scale})`;
  return { integer: 'bigint', bigint: 'decimal(38,0)' }[type];
}

function buildTotal(name: string, total: TotalFile, model: GoldTable, report: Report): GoldTable {
  const known = model.columns.map((column) => column.name);
  const find = (path: Path, wanted: string): Column[] => {
    if (!known.includes(wanted)) report(path, unknownName('column', wanted, known));
    return model.columns.filter((column) => column.name === wanted);
  };
  const sums = Object.entries(total.sums).flatMap(([sum, added]) =>
    find(['sums', sum], added).map((column) => {
      const type = sumType(column.type);
      if (!type) report(['sums', sum], `${added} is of type ${column.type}: only integers and decimals add up exactly`);
      const sql = `coalesce(sum(${identifier(added)}), 0)`;
      return { name: sum, type: type ?? column.type, description: `The sum of ${added}.`, sql };
    }),
  );
  if (total.count) sums.push({ name: total.count, type: 'bigint', description: 'How many rows.', sql: 'count(*)' });
  if (Object.keys(total.sums).length === 0 && !total.count) report([], 'expected sums or count');
  const columns = [...total.by.flatMap((each) => find(['by'], each)), ...sums];
  if (new Set(columns.map((column) => column.name)).size < columns.length) report([], 'two columns have one name');

  const values = [...total.by.map(identifier), ...sums.map((sum) => `${sum.sql} AS ${identifier(sum.name)}`)];
  const grouping = total.by.length > 0 ? `GROUP BY ${identifiers(total.by)}` : '';
  return {
    ...model,
    name,
    description: total.description,
    inputs: [model.name],
    sql: `SELECT ${values.join(', ')}, count(*) AS _rows FROM ${identifier(model.name)} ${grouping}`,
    columns: columns.map(({ name: column, type, description }) => ({ name: column, type, description })),
    key: total.by,
    quasiIdentifiers: model.quasiIdentifiers.filter((column) => total.by.includes(column)),
    layout: { partitions: {}, sort: [] },
    checks: [],
  };
}

function silverOf(model: GoldTable, tables: readonly Table[], report: Report): SilverTable | undefined {
  const read = new Set([...model.inputs, ...model.checks.flatMap((check) => check.inputs)]);
  read.delete(model.name);
  const silver = tables.find((table) => table.name === model.inputs[0]);
  // A silver table with errors of its own is not among the tables, and is already reported.
  if (!silver && model.inputs[0]?.startsWith('silver_')) return undefined;
  if (read.size > 1 || model.inputs.length > 1 || silver?.layer !== 'silver' || silver.source.kind !== 'files') {
    report([], 'its model and its checks see one file at a time, so they read one silver table made of files');
    return undefined;
  }
  if (silver.columns.some((column) => column.pseudonym)) {
    report([], `${silver.name} has pseudonyms, and neither an erasure nor a new key reaches a stream`);
  }
  if (model.engine === 'athena') report([], 'a stream runs on DuckDB: remove engine from its model');
  if (model.history) report([], 'a stream keeps no history: its model must be a plain one');
  else if (model.key.length > 0) report([], 'a key cannot be checked one file at a time: remove it from the model');
  return silver;
}

/** The streams of pipeline.yml. `tables` is every table of the definition, the streams' models included. */
export function readStreams(
  root: YamlFile<PipelineFile>,
  tables: readonly Table[],
  scope: Scope,
  queries: readonly string[],
): Stream[] {
  const taken = new Set([...scope.tables, 'releases']);
  return Object.entries(root.value.streams).flatMap(([name, { checks, totals, show }]): Stream[] => {
    const report: Report = (path, message) => root.report(['streams', name, ...path], message);
    if (!scope.tables.has(name) || name.startsWith('silver_')) report([], `its model is missing: add gold/${name}.sql`);
    if (show && !queries.includes(show)) report(['show'], unknownName('query', show, queries));
    for (const total of Object.keys(totals)) {
      if (taken.has(total) || /^(bronze|silver)_/.test(total)) report(['totals', total], 'this name is taken');
      taken.add(total);
    }
    for (const other of tables) {
      if (other.layer !== 'gold' || other.name === name) continue;
      if ([other, ...other.checks].some(({ inputs }) => inputs.includes(name))) {
        report([], `${other.name} reads it, but a stream is in no release: only queries can`);
      }
    }
    const model = tables.find((table): table is GoldTable => table.layer === 'gold' && table.name === name);
    const silver = model && silverOf(model, tables, report);
    if (!model || !silver) return [];

    const lines = { ...silver.lines };
    const rowChecks = Object.entries(checks).map(([check, declared]) => {
      lines[`checks.${check}`] = root.lineOf(['streams', name, 'checks', check]);
      const require = prepareExpression(declared.require, scope, (message) => report(['checks', check], message));
      return { ...declared, name: check, require };
    });
    const sums = Object.entries(totals).map(([total, declared]) =>
      buildTotal(total, declared, model, (path, message) => report(['totals', total, ...path], message)),
    );
    return [{ name, model, silver, rules: { checks: rowChecks, file: root.file, lines }, totals: sums, show }];
  });
}

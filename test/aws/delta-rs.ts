import { join } from 'node:path';
import { expect } from 'vitest';
import { allRows } from '../../lib/engine/result.js';
import { decimalShape } from '../../lib/pipeline/column-type.js';
import { queryLake } from '../../lib/query/query.js';
import { run } from './rig/processes.js';
import { pythonTools } from './rig/tools.js';

export async function python(...args) {
  const env = { ...process.env, SSL_CERT_FILE: process.env.AWS_CA_BUNDLE };
  return run(join(await pythonTools(), 'python'), ['-B', ...args], { env });
}

export const readDelta = async (requests) =>
  JSON.parse(await python(join(import.meta.dirname, 'read_delta.py'), JSON.stringify(requests)));

const arrowTypes = {
  text: 'string',
  integer: 'int32',
  bigint: 'int64',
  boolean: 'bool',
  date: 'date32[day]',
  timestamp: 'timestamp[us]',
};

function arrowType(type) {
  const shape = decimalShape(type);
  return shape ? `decimal128(${shape.precision}, ${shape.scale})` : (arrowTypes[type] ?? type);
}

function asText(type, value) {
  if (value === null) return null;
  if (type === 'timestamp') return value.replace(/(\.\d*[1-9])0+$/, '$1');
  return String(type === 'double' ? Number(value) : value);
}

/** Each `[release, table's name, Delta version or null]` has, for delta-rs, the types and rows that a query gives. */
export async function expectSameInDelta(lake, pipeline, wanted) {
  const addressOf = (release, name) => lake[release.tables[name].layer].locate(`${pipeline.name}/${name}/`);
  const answers = await readDelta(wanted.map(([release, name, version]) => [addressOf(release, name), version]));
  for (const [index, [release, name, version]] of wanted.entries()) {
    const { columns, counts } = release.tables[name];
    const { error, types, rows } = answers[index];
    const subject = `${name} at version ${version}`;
    const lines = (all) =>
      all.map((row) => JSON.stringify(columns.map(({ type }, at) => asText(type, row[at])))).sort();
    expect(error, subject).toBeUndefined();
    expect(Object.entries(types), subject).toEqual(columns.map((column) => [column.name, arrowType(column.type)]));
    const queried = await queryLake(lake, pipeline, { sql: `SELECT * FROM ${name}`, release: release.id }, allRows);
    expect(rows, subject).toHaveLength(counts.written);
    expect(lines(rows.map(Object.values)), subject).toEqual(lines(queried));
  }
}

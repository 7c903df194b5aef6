import fc from 'fast-check';
import { expect, test } from 'vitest';
import { initFromDatabase } from '../../lib/init/from-database.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { tablesIn } from '../../lib/pipeline/pipeline.js';
import { identifier, identifiers } from '../../lib/pipeline/quote.js';
import { eraseSubject } from '../../lib/privacy/erase.js';
import { exportSubject } from '../../lib/privacy/export.js';
import { localContext } from '../../lib/run/local.js';
import { runs } from '../engine/values/fuzzing.js';
import { databaseWith } from '../support/database.js';
import { folderWith } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';

/** Row n of every table is person n's. These give a key's value in row n, and the text that names person 1. */
const keyTypes = {
  bigint: ['98760 + n', '98761'],
  numeric: ['98760 + n', '98761'],
  'numeric(9,2)': ['98760.5 + n', '98761.50'],
  text: ["'Zz' || n || '.0'", 'Zz1.0'],
  'char(12)': ["'0' || 98760 + n", '098761'],
  uuid: ["'98760000-0000-0000-0000-00000000000' || n", '98760000-0000-0000-0000-000000000001'],
};
const names = `id Id ID end null true constructor rowid rule conflict filename file_row_number source_table
  checked bronze pseudonym domain value key n° été_1 Été-1 1 _ 患者 a"b`.split(/\s+/);

const keyType = fc.constantFrom(...Object.keys(keyTypes));
const table = fc.record({
  names: fc.shuffledSubarray(names, { minLength: 4, maxLength: 4 }),
  key: fc.array(keyType, { minLength: 1, maxLength: 2 }),
  unique: keyType,
  parent: fc.nat(),
  viaUnique: fc.boolean(),
  isOptional: fc.boolean(),
  /** Its primary key: its own columns, those and the foreign key, the foreign key alone, or none. */
  primary: fc.constantFrom('own', 'both', 'parent', 'none'),
  /** An optional reference to the next person's row, in its own table or, from the subject, in the last table. */
  refersToNext: fc.boolean(),
});

function schemaSql(tables) {
  const built = [];
  const statements = [];
  const copyOf = (columns, prefix) => columns.map((column, at) => ({ ...column, name: `${prefix}${at}` }));
  for (const [index, each] of tables.entries()) {
    const name = `s${index}.${identifier(each.names[0])}`;
    const own = each.key.map((type, at) => ({ name: each.names[at], type }));
    const unique = [{ name: each.names[2], type: each.unique }];
    const parent = built[each.parent % index];
    const target = !parent ? [] : each.viaUnique || parent.key.length === 0 ? parent.unique : parent.key;
    const foreign = copyOf(target, 'up');
    const key = parent ? { own, both: [...foreign, ...own], parent: foreign, none: [] }[each.primary] : own;
    const columns = [...own.filter((column) => key.includes(column)), ...unique, ...foreign];
    const list = (some) => identifiers(some.map((column) => column.name));
    const values = columns.map(
      (column) => `(${keyTypes[column.type][0]})::${column.type} AS ${identifier(column.name)}`,
    );
    const rules = [
      `ADD UNIQUE (${list(unique)})`,
      ...(key.length > 0 ? [`ADD PRIMARY KEY (${list(key)})`] : []),
      ...(parent ? [`ADD FOREIGN KEY (${list(foreign)}) REFERENCES ${parent.name} (${list(target)})`] : []),
      ...(each.isOptional ? [] : foreign.map((column) => `ALTER ${column.name} SET NOT NULL`)),
    ];
    statements.push(`CREATE SCHEMA s${index}; CREATE TABLE ${name} AS SELECT n AS tag, 'Zz' AS ${identifier(each.names[3])}, ${values}
      FROM generate_series(1, 3) n; ALTER TABLE ${name} ${rules}`);
    built.push({ name, key, unique });
  }
  for (const [index, from] of built.entries()) {
    const to = index === 0 ? built.at(-1) : from;
    if (!tables[index].refersToNext || to.key.length === 0) continue;
    const next = copyOf(to.key, 'next');
    statements.push(`ALTER TABLE ${from.name} ${next.map(({ name, type }) => `ADD ${name} ${type}`)},
        ADD FOREIGN KEY (${next.map(({ name }) => name)}) REFERENCES ${to.name};
      UPDATE ${from.name} a SET ${next.map(({ name }, at) => `${name} = b.${identifier(to.key[at].name)}`)}
      FROM ${to.name} b WHERE b.tag = a.tag % 3 + 1`);
  }
  return statements.join(';\n');
}

async function check(tables) {
  const postgres = await databaseWith(schemaSql(tables));
  const folder = folderWith();
  await initFromDatabase(folder, { connectionString: postgres }, { subject: `s0.${tables[0].names[0]}` });
  const pipeline = loadPipeline(folder);
  const lake = lakeFor(pipeline, { postgres });
  const silver = tablesIn(pipeline, 'silver').map(({ name }) => name);
  const tags = (rows = []) => rows.map(({ tag }) => tag).sort();
  const expectTags = async (expected) => {
    for (const name of silver) {
      const rows = await lake.query(`FROM ${name}`);
      expect(tags(rows), name).toEqual(expected);
      expect(JSON.stringify(rows).replace(/"[0-9a-f]{32}"/g, ''), name).not.toMatch(/Zz|9876/);
    }
  };
  await lake.publish();
  await expectTags([1, 2, 3]);

  const person = tables[0].key.map((type) => keyTypes[type][1]).join('|');
  const context = await localContext(pipeline, lake);
  const exported = await exportSubject(context, person);
  expect(silver.map((name) => tags(exported.tables[name]))).toEqual(silver.map(() => [1]));
  await eraseSubject(context, person);
  await lake.publish();
  await expectTags([2, 3]);
}

test(
  'over random keys and foreign keys, a generated pipeline loses no row, shows no identifier and erases exactly one person',
  { timeout: 3_600_000 },
  () =>
    fc.assert(fc.asyncProperty(fc.array(table, { minLength: 2, maxLength: 4 }), check), {
      ...runs(1),
      endOnFailure: true,
    }),
);

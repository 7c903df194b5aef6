// History keeps each row as it was loaded. If a column is pseudonymised later, its past rows would keep the clear number.
import type { Session } from '../../engine/duckdb.js';
import { DataError } from '../../pipeline/errors.js';
import { type GoldTable, type History, type Pipeline, tablesIn } from '../../pipeline/pipeline.js';
import { identifier } from '../../pipeline/quote.js';

/** The pseudonymised silver columns that a model may read, directly or through others, as `table.column domain`. */
export function pseudonymisedInputs(pipeline: Pipeline, table: Pick<GoldTable, 'inputs'>): string[] {
  const upstream = new Set(table.inputs);
  for (const { name, inputs } of pipeline.tables.toReversed())
    if (upstream.has(name)) for (const input of inputs) upstream.add(input);
  return tablesIn(pipeline, 'silver')
    .filter(({ name }) => upstream.has(name))
    .flatMap(({ name, columns }) =>
      columns.flatMap(({ name: column, pseudonym }) =>
        pseudonym ? `${name}.${column} ${pseudonym.domain}${pseudonym.unless ? ' unless' : ''}` : [],
      ),
    );
}

/**
 * Throws when a column of `_snapshot` holds pseudonyms that have taken the place of what `_earlier` holds. Models have no
 * key, so they cannot convert the past. `before` and `now` are the `pseudonymisedInputs` of the last load and of this one.
 */
export async function refuseNewPseudonyms(
  session: Session,
  table: string,
  { snapshot }: History,
  before: readonly string[] | undefined,
  now: readonly string[],
): Promise<void> {
  const redefined = before !== undefined && now.some((entry) => !before.includes(entry));
  // With `unless`, a column may hold clear values alone for a long time, and then get its first pseudonym.
  const mayBeMixed = before !== undefined && !redefined && now.some((entry) => entry.endsWith(' unless'));
  if (now.length === 0 || mayBeMixed) return;
  const hasRows = async (sql: string): Promise<boolean> => (await session.rows(`FROM (${sql}) LIMIT 1`)).length > 0;
  const replaced: string[] = [];
  for (const { name } of snapshot.filter(({ type }) => type === 'text')) {
    const column = identifier(name);
    const [past, today] = ['_earlier', '_snapshot'].map(
      (rows) =>
        `SELECT ${column} FROM ${rows} WHERE strlen(${column}) = 32 AND regexp_full_match(${column}, '[0-9a-f]+')`,
    );
    const carriedOn = redefined ? `${past} INTERSECT ${today}` : `${past}`;
    // While silver is defined as before, one value that is gone is a stand-in such as INCONNU.
    const gone = `SELECT DISTINCT ${column} FROM _earlier ANTI JOIN _snapshot USING (${column})
      WHERE ${column} IS NOT NULL OFFSET ${before === undefined || redefined ? 0 : 1}`;
    if ((await hasRows(`${today}`)) && !(await hasRows(carriedOn)) && (await hasRows(gone))) replaced.push(name);
  }
  if (replaced.length === 0) return;
  throw new DataError(
    `${table} now gets pseudonyms in ${replaced.join(', ')}, but its past rows hold values from before that change: in ` +
      'clear, or in another domain. They would join nothing, and outlast an erasure. Undo the change, or give the model ' +
      'a new name and run with --allow-shrink, which starts another history and drops this one.',
  );
}

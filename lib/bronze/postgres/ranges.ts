// Cuts a table into ranges of pages, and tells which of them have changed without copying them.
import type pg from 'pg';
import { literal } from '../../pipeline/quote.js';
import type { PostgresSource } from '../../pipeline/source.js';
import { qualifiedName, type Relation } from './catalog.js';

/** The default size is doubled until the table fits in `mostRanges`, since each range has a fixed cost in every run. */
const defaultMegabytes = 16;
const mostRanges = 256;

/** A table that stores rows itself: the source's own table, one of its partitions, or a child that inherits from it. */
interface Heap {
  /** As SQL. */
  readonly name: string;
  readonly isSource: boolean;
  readonly pages: number;
  readonly pageBytes: number;
  /** Whether the role may read it directly, and its rows change only when they are written. */
  readonly isTrackable: boolean;
  /** All else that decides the text of its rows. It also tells this storage from any other, a restored copy included. */
  readonly context: string;
}

export interface Range {
  readonly name: string;
  /** Changes whenever the range's rows do. Undefined when only copying them can tell, as for a view. */
  readonly stateHash: string | undefined;
  /** The room that it takes in the database, if that is known. */
  readonly bytes?: number;
}

const heapsQuery = `WITH RECURSIVE tree AS (
    SELECT $1::oid AS oid UNION SELECT inhrelid FROM pg_inherits i JOIN tree ON inhparent = tree.oid
    WHERE to_jsonb(i) ->> 'inhdetachpending' IS DISTINCT FROM 'true')
  SELECT oid::regclass::text AS name, oid = $1 AS "isSource",
    (pg_relation_size(oid) / current_setting('block_size')::int)::float8 AS pages,
    current_setting('block_size')::int AS "pageBytes",
    relkind IN ('r', 'm') AND current_setting('server_version_num')::int >= 140000
      AND has_schema_privilege(relnamespace, 'USAGE') AND NOT row_security_active(oid)
      AND (has_table_privilege(oid, 'SELECT')
        OR oid = $1 AND has_column_privilege(oid, 'ctid', 'SELECT') AND has_column_privilege(oid, 'xmin', 'SELECT'))
      AND NOT EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND attgenerated = 'v') AS "isTrackable",
    concat_ws('/', pg_postmaster_start_time(), current_database(), oid, relfilenode,
      current_setting('TimeZone'), current_setting('DateStyle'), current_setting('lc_monetary'),
      (SELECT string_agg(attnum || ':' || xmin, ',' ORDER BY attnum) FROM pg_attribute WHERE attrelid = c.oid),
      (SELECT sum(hashtext(oid || enumlabel)) FROM pg_enum),
      (SELECT sum(relnatts + hashtext(a.xmin::text)) FROM pg_class t JOIN pg_attribute a ON attrelid = t.oid
       WHERE t.relkind = 'c' OR t.reltype IN (SELECT atttypid FROM pg_attribute WHERE attrelid = $1))) AS context
  FROM tree JOIN pg_class c USING (oid) WHERE relkind <> 'p' ORDER BY oid`;

const pagesOf = (heap: string, first: number, last: number): string =>
  `ONLY ${heap} WHERE ctid >= '(${first},0)' AND ctid < '(${last + 1},0)'`;

/** The rows of a range, to follow FROM. Its name holds its pages, so that another process needs no more to read it. */
export async function rowsOfRange(
  client: pg.Client,
  source: PostgresSource,
  table: Relation,
  name: string,
): Promise<string> {
  const [, partition, first, last] =
    /^(?:, partition (.+))?, pages (\d+)-(\d+)$/s.exec(name.slice(source.table.length)) ?? [];
  if (first === undefined) return qualifiedName(table);
  const found = partition && (await client.query(`SELECT ${literal(partition)}::regclass::text AS name`)).rows[0];
  return pagesOf(found ? found.name : qualifiedName(table), Number(first), Number(last));
}

const totalPages = (heaps: readonly Heap[]): number => heaps.reduce((sum, { pages }) => sum + pages, 0);

function pagesInRange({ rangeMegabytes }: PostgresSource, heaps: readonly Heap[]): number {
  let size = Math.ceil(((rangeMegabytes ?? defaultMegabytes) * 2 ** 20) / (heaps[0]?.pageBytes ?? 1));
  while (rangeMegabytes === undefined && totalPages(heaps) > size * mostRanges) size *= 2;
  return size;
}

/** The cast through text takes twice as long. `age` counts back from the present, and is at its highest for a frozen row. */
const xminAsNumber = `coalesce(((SELECT age('3'::xid)::bigint + 3) - nullif(age(xmin), ${2 ** 31 - 1})) & ${2 ** 32 - 1}, 2)`;

/**
 * No table has an update time, but PostgreSQL never changes a row in place: each insert or update makes a row with a new
 * place (ctid) and transaction (xmin). Summing their hashes takes a fraction of the time of a COPY.
 */
async function rowStates(client: pg.Client, ranges: readonly string[]): Promise<(string | null | undefined)[]> {
  const states = [];
  for (let start = 0; start < ranges.length; start += mostRanges) {
    const sums = ranges
      .slice(start, start + mostRanges)
      .map((rows) => `(SELECT count(*) || ':' || sum(hashtidextended(ctid, ${xminAsNumber})) FROM ${rows})`);
    const { rows } = await client.query<(string | null)[]>({ text: `SELECT ${sums.join(', ')}`, rowMode: 'array' });
    states.push(...rows.flat());
  }
  return states;
}

/** The ranges that have rows. Their bounds are multiples of one size, so they stay the same when the table grows. */
export async function planRanges(client: pg.Client, source: PostgresSource, table: Relation): Promise<Range[]> {
  const heaps = table.isView ? undefined : (await client.query<Heap>(heapsQuery, [table.oid])).rows;
  if (!heaps?.every(({ isTrackable }) => isTrackable)) return [{ name: source.table, stateHash: undefined }];
  const size = pagesInRange(source, heaps);
  const cuts = heaps.flatMap((heap) =>
    Array.from({ length: Math.ceil(heap.pages / size) }, (_, index) => {
      const [first, last] = [index * size, (index + 1) * size - 1];
      const name = `${source.table}${heap.isSource ? '' : `, partition ${heap.name}`}, pages ${first}-${last}`;
      const bytes = Math.min(size, heap.pages - first) * heap.pageBytes;
      return { name, bytes, context: heap.context, rows: pagesOf(heap.name, first, last) };
    }),
  );
  const states = await rowStates(
    client,
    cuts.map(({ rows }) => rows),
  );
  const ranges = cuts.flatMap(({ name, bytes, context }, index) =>
    states[index] ? [{ name, bytes, stateHash: `${context}/${states[index]}` }] : [],
  );
  const isSmall = ranges.length === 0 || totalPages(heaps) <= size;
  const hasManySmallPartitions = heaps.length > mostRanges && totalPages(heaps) < (heaps.length * size) / 8;
  return isSmall || hasManySmallPartitions ? [{ name: source.table, stateHash: JSON.stringify(ranges) }] : ranges;
}

// Finds the listed people's rows in bronze, rejected ones too, and writes bronze without them.
import { join } from 'node:path';
import { fingerprint } from '../engine/build.js';
import { parquetFiles, type Session } from '../engine/duckdb.js';
import { writeParquet } from '../engine/parquet.js';
import { withScratch } from '../engine/scratch.js';
import { newId } from '../lake/control.js';
import type { Part, Place } from '../lake/manifest.js';
import { storeFolder, storeIdentifying } from '../lake/versions.js';
import { counted } from '../pipeline/counted.js';
import type { Ownership } from '../pipeline/ownership.js';
import type { SilverTable } from '../pipeline/pipeline.js';
import { literal } from '../pipeline/quote.js';
import { namesIn } from '../pipeline/sql/tokens.js';
import { pseudonymBits } from '../silver/pseudonym.js';
import { attachBronze, openBronze } from '../silver/reading.js';
import { anyListed, anyOf, isIn, isListed, maskedColumns, sourceRowBelongs } from './conditions.js';
import type { Link } from './links.js';
import { type Found, type Mask, matchedRows } from './matches.js';
import { flaggedIds, pairsOf } from './owned.js';
import { unseal } from './sealed-keys.js';
import { numberOf, partId, type Search, standIn, textList } from './search.js';
import type { SuppressionList } from './suppression.js';

/** What was listed stays out under any number: the source may merge an erased person's record into another. */
function underAnotherNumber({ session, key }: Search, list: SuppressionList, ownership: Ownership): string {
  const { identity } = ownership;
  if (identity) return anyListed([identity]);
  const generations = list.generations.map((generation) => ({
    exempt: `SELECT unnest(${textList(generation.exempt ?? [])})`,
    pairs: pairsOf(ownership, (column) =>
      pseudonymBits(session, unseal(generation, key), column.domain, numberOf(column)),
    ),
  }));
  const tests = (generations[0]?.pairs ?? []).map(({ thing, pair }, index) => {
    const isExempt = anyOf(generations.map(({ exempt, pairs }) => `${pairs[index]?.pair} IN (${exempt})`));
    return `${isListed(thing)} AND ${pair} IS NOT NULL AND NOT ${isExempt}`;
  });
  return anyOf(tests);
}

/** Adds the loaded bronze to `matches`. `list` is what `findOwned` returned. */
export async function matchBronze(search: Search, list: SuppressionList): Promise<void> {
  for (const ownership of search.tables) {
    const { columns, identity } = ownership;
    const isOwn = anyOf([sourceRowBelongs(ownership), underAnotherNumber(search, list, ownership)]);
    await search.session.run(`INSERT INTO matches
      SELECT (${textList([...search.loaded.keys()])})[_part + 1], _row, _own,
        ${anyOf(identity ? [isIn('reassigned', identity)] : [])}, ${maskedColumns(columns, '_own')},
        _own AND ${sourceRowBelongs(ownership)} IS FALSE
      FROM (SELECT *, ${isOwn} AS _own FROM (FROM ${flaggedIds(ownership)} WHERE _part IS NOT NULL AND ${anyListed(columns)}))`);
  }
}

/** The source columns that a column is read from: itself, or those that it is derived from. */
function sourcesOf({ derived }: Pick<SilverTable, 'derived'>, name: string): string[] {
  const sql = derived.find((column) => column.name === name)?.sql;
  return sql === undefined
    ? [name]
    : [...namesIn(sql)].filter((used) => used !== name).flatMap((used) => sourcesOf({ derived }, used));
}

/**
 * Attaches a part as `landed` and `bronze`, and gives the masks of its columns that hold a person's number. A required
 * column gets `whenRequired`. One that a composite number shares with another id, such as a site's code, is left alone.
 */
export async function openMatched(
  search: Search,
  { table, columns }: Ownership,
  part: Part,
  whenRequired: string | null,
): Promise<Mask[]> {
  const reading = await openBronze(search.session, search, table, part);
  return columns
    .filter(({ isPerson }) => isPerson)
    .flatMap((column) => {
      const shared = columns.filter((other) => other !== column).flatMap(({ name }) => sourcesOf(table, name));
      const own = sourcesOf(table, column.name).filter((name) => name === column.name || !shared.includes(name));
      return reading.columns
        .filter(({ name, from }) => own.includes(name) && reading.present.has(from))
        .map(({ from, required }) => ({ idColumn: column.name, stored: from, value: required ? whenRequired : null }));
    });
}

/** A malformed line has no columns to say whose it is, so it keeps its line number and its rule, and loses its text. */
async function withoutRecords(
  session: Session,
  place: Place,
  part: Part,
  version: string,
): Promise<Part['quarantine']> {
  const quarantine: Part['quarantine'] = [];
  for (const [index, { key, source }] of part.quarantine.entries()) {
    const path = join(session.scratch, `malformed-${index}.parquet`);
    const stored = parquetFiles([await place.lake.bronze.fetch(key, session.scratch)]);
    await writeParquet(session, `SELECT line, rule, CAST(NULL AS VARCHAR) AS record FROM ${stored}`, path);
    quarantine.push({ key: await storeIdentifying(place, version, `malformed-${index}`, path), source });
  }
  return quarantine;
}

/** A merge of two records and the correction of a slip look the same, and after a slip these rows are wrongly lost. */
const renumberedNote = ({ name }: Part, rows: number): string =>
  `${name} has ${counted(rows, 'row')} that the source now gives to someone else, left out as an erased person's. ` +
  'That is right after a merge of two records. If it corrects a slip, see "Staying erased" in docs/erasure.md';

async function rewritePart(search: Search, place: Place, { bronze, ownership }: Link, part: Part): Promise<Part> {
  const { session } = search;
  if (!ownership) await attachBronze(session, search, bronze.source, part);
  const masks = ownership ? await openMatched(search, ownership, part, standIn) : [];
  const columns = bronze.source.kind === 'files' ? '*' : '* EXCLUDE (_line)';
  const kept = ownership ? matchedRows('FROM landed', partId(part), masks, 'others') : 'FROM landed LIMIT 0';
  const folder = join(session.scratch, 'version');
  const written = await writeParquet(session, `SELECT ${columns} FROM (${kept})`, join(folder, 'data_0.parquet'));
  const changes = await session.rows('SELECT _row, _own, _masked FROM matches WHERE _file = $1 ORDER BY _row', [
    partId(part),
  ]);
  const renumbered = await session.count(
    `SELECT count(*) FROM matches WHERE _file = ${literal(partId(part))} AND _renumbered`,
  );
  return {
    ...part,
    notes: renumbered > 0 ? [...part.notes, renumberedNote(part, renumbered)] : part.notes,
    digest: fingerprint(part.digest, written, changes),
    // The stand-in does not have the shape of the other numbers.
    columns: masks.some(({ value }) => value)
      ? part.columns.map((each) => ({ ...each, shape: undefined }))
      : part.columns,
    files: await storeFolder(place, part.version, folder),
    counts: { ...part.counts, written, filtered: part.counts.filtered + part.counts.written - written },
  };
}

/** The part without the listed people's rows, which count as filtered. An `unlinked` source loses every row. */
export async function scrubPart(
  search: Search,
  place: Place,
  link: Link,
  part: Part,
  found: ReadonlyMap<string, Found>,
): Promise<Part> {
  const hasRows = link.ownership ? found.has(partId(part)) : part.counts.written > 0;
  if (!hasRows && part.quarantine.length === 0) return part;
  return withScratch(async (scratch) => {
    const session = { ...search.session, scratch };
    const version = newId();
    const renewed = { ...part, version, quarantine: await withoutRecords(session, place, part, version) };
    return hasRows ? rewritePart({ ...search, session }, place, link, renewed) : renewed;
  });
}

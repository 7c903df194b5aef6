// Finds all that the listed people own, at any depth, in the rows that a search has loaded.
import { byPrecedence, type IdColumn, type Ownership } from '../pipeline/ownership.js';
import { identifier, literal } from '../pipeline/quote.js';
import { bitsAsHex, pseudonymBits } from '../silver/pseudonym.js';
import { anyListed, anyOf, belongsToListed, isIn, isListed, sourceRowBelongs, withFlags } from './conditions.js';
import { unseal } from './sealed-keys.js';
import { idsOf, numberOf, type Search, spelledAs, textList } from './search.js';
import { otherSpellings } from './spelling.js';
import { type SuppressionList, withEntries } from './suppression.js';

export const flaggedIds = (ownership: Ownership): string => withFlags(idsOf(ownership), ownership.columns);

const everyColumn = ({ tables }: Search): { ownership: Ownership; column: IdColumn }[] =>
  tables.flatMap((ownership) => ownership.columns.map((column) => ({ ownership, column })));

/** Fills `entries` with the list's pseudonyms under the current key, and `listed` with what the loaded rows have of any key's. */
async function loadList(search: Search, list: SuppressionList): Promise<void> {
  const { session, key } = search;
  await session.run(
    'CREATE OR REPLACE TEMP TABLE entries (domain VARCHAR, id UUID); CREATE OR REPLACE TEMP TABLE listed (id UUID)',
  );
  for (const generation of list.generations) {
    const itsKey = unseal(generation, key);
    if (itsKey === key) {
      for (const [domain, pseudonyms] of Object.entries(generation.pseudonyms))
        await session.run(`INSERT INTO entries SELECT ${literal(domain)}, unnest(${textList(pseudonyms)})`);
      continue;
    }
    for (const { ownership, column } of everyColumn(search)) {
      const pseudonyms = `SELECT CAST(unnest(${textList(generation.pseudonyms[column.domain] ?? [])}) AS UUID)`;
      const tests = [numberOf(column), spelledAs(column)].map(
        (text) => `${pseudonymBits(session, itsKey, column.domain, text)} IN (${pseudonyms})`,
      );
      await session.run(
        `INSERT INTO listed SELECT DISTINCT ${identifier(column.name)} FROM ${idsOf(ownership)} WHERE ${anyOf(tests)}`,
      );
    }
  }
  await session.run(
    `INSERT INTO listed SELECT id FROM entries UNION SELECT id FROM aliases WHERE spelled IN (SELECT id FROM entries)`,
  );
}

const referencesOf = ({ columns, identity }: Ownership): IdColumn[] =>
  columns.filter((column) => !column.isPerson && column !== identity);

const unowned = (selects: readonly string[]): string =>
  `SELECT DISTINCT id FROM (${selects.join(' UNION ALL ')}) ANTI JOIN with_owner USING (id) WHERE id IS NOT NULL`;

/** Makes `with_owner`: every thing that the loaded rows lead to a person, at any depth. */
export async function findWithOwner({ session, tables }: Search): Promise<void> {
  await session.run('CREATE OR REPLACE TEMP TABLE with_owner AS FROM listed');
  const steps = tables.flatMap((ownership) => {
    const leads = ownership.columns.map((each) =>
      each.isPerson ? `${identifier(each.name)} IS NOT NULL` : isIn('with_owner', each),
    );
    return ownership.defines.map(
      ({ name }) => `SELECT ${identifier(name)} AS id FROM ${idsOf(ownership)} WHERE ${anyOf(leads)}`,
    );
  });
  while (steps.length > 0 && (await session.run(`INSERT INTO with_owner ${unowned(steps)}`)) > 0);
}

/** It matters only where a row refers to two things: one that is nobody's must not make the row someone else's. */
async function findOwnerless(search: Search): Promise<void> {
  const { session, tables } = search;
  const ambiguous = tables.filter((ownership) => referencesOf(ownership).length > 1);
  if (ambiguous.length === 0) return;
  await findWithOwner(search);
  const referred = ambiguous.flatMap((ownership) =>
    referencesOf(ownership).map(({ name }) => `SELECT ${identifier(name)} AS id FROM ${idsOf(ownership)}`),
  );
  await session.run(`DELETE FROM ownerless; INSERT INTO ownerless ${unowned(referred)}`);
}

/** Whether a loaded row refers to a listed thing and to another, so that it takes all of the source to say whose it is. */
export async function hasAmbiguousRows({ session, tables }: Search): Promise<boolean> {
  for (const ownership of tables.filter((each) => referencesOf(each).length > 1)) {
    const noPerson = `${belongsToListed([ownership.columns.filter(({ isPerson }) => isPerson)])} IS NULL`;
    const tests = [noPerson, anyListed(referencesOf(ownership)), `${sourceRowBelongs(ownership)} IS NOT TRUE`];
    if ((await session.count(`SELECT count(*) FROM ${flaggedIds(ownership)} WHERE ${tests.join(' AND ')}`)) > 0)
      return true;
  }
  return false;
}

/** For each thing that was a listed person's in any state of the source: whose it is in the latest state that has it. */
function latestOwners({ tables }: Search): string | undefined {
  const claims = tables.flatMap((ownership) =>
    ownership.defines.map((column) => {
      const { identity, columns, defines } = ownership;
      const belongs =
        column === identity ? sourceRowBelongs(ownership) : belongsToListed(byPrecedence(columns, defines));
      return `SELECT ${literal(column.domain)} AS domain, ${identifier(column.name)} AS id, _state, ${belongs} AS belongs FROM ${flaggedIds(ownership)}`;
    }),
  );
  if (claims.length === 0) return undefined;
  return `WITH claims AS NOT MATERIALIZED (${claims.join(' UNION ALL ')})
    SELECT domain, id, bool_and(belongs) AS theirs, NOT bool_or(belongs) AS anothers
    FROM (FROM claims WHERE id IN (SELECT id FROM claims WHERE belongs) QUALIFY _state = min(_state) OVER (PARTITION BY id))
    GROUP BY domain, id`;
}

/**
 * Adds to `listed` until nothing more is owned. `added` gets the new things, `reassigned` those that are now another's,
 * and `contested` those that one row gives to a listed person and another row to someone else.
 */
async function followOwners(search: Search): Promise<void> {
  const { session } = search;
  await session.run(`CREATE OR REPLACE TEMP TABLE added (domain VARCHAR, id UUID);
    CREATE OR REPLACE TEMP TABLE reassigned (id UUID); CREATE OR REPLACE TEMP TABLE contested (domain VARCHAR)`);
  const owners = latestOwners(search);
  if (!owners) return;
  do {
    await session.run(`CREATE OR REPLACE TEMP TABLE owners AS FROM (${owners}) ANTI JOIN listed USING (id);
      INSERT INTO added SELECT domain, id FROM owners WHERE theirs`);
  } while ((await session.run('INSERT INTO listed SELECT id FROM owners WHERE theirs')) > 0);
  await session.run(`INSERT INTO reassigned SELECT id FROM owners WHERE anothers;
    INSERT INTO contested SELECT domain FROM owners WHERE NOT theirs AND NOT anothers`);
}

/** Silver and gold hold the pseudonym of each spelling, so those are listed too. */
async function addSpellings(search: Search): Promise<void> {
  const { session, key, pipeline } = search;
  for (const { ownership, column } of everyColumn(search).filter(({ column }) => !column.isPerson)) {
    await session.run(`INSERT INTO added SELECT DISTINCT ${literal(column.domain)}, ${pseudonymBits(session, key, column.domain, 'spelling')}
      FROM (SELECT unnest(${otherSpellings(pipeline, column.domain, numberOf(column))}) AS spelling
        FROM ${idsOf(ownership)} WHERE ${isIn('added', column)}) WHERE spelling IS NOT NULL`);
  }
  await session.run(`INSERT INTO added SELECT domain, id FROM aliases WHERE spelled IN (SELECT id FROM entries);
    INSERT INTO added SELECT domain, spelled FROM aliases WHERE id IN (SELECT id FROM added UNION SELECT id FROM entries);
    INSERT INTO listed SELECT id FROM added UNION SELECT spelled FROM aliases WHERE id IN (FROM listed)`);
}

/**
 * In a table with no key of its own, a row that has a listed consultation and another person's number is either that
 * person's row, or the erased person's under a new number. It is the first if it was there when the consultation was
 * listed. This gives, for each such thing in a row, the hash by which the list remembers the pair.
 */
export function pairsOf(
  { columns, identity }: Ownership,
  idOf: (column: IdColumn) => string,
): { thing: IdColumn; pair: string }[] {
  const people = columns.filter(({ isPerson }) => isPerson);
  if (identity || people.length === 0) return [];
  const other = `coalesce(${people.map((column) => `CASE WHEN NOT ${isListed(column)} THEN ${idOf(column)} END`)})`;
  return columns
    .filter(({ isPerson }) => !isPerson)
    .map((thing) => ({ thing, pair: `md5(CAST(${idOf(thing)} AS VARCHAR) || CAST(${other} AS VARCHAR))` }));
}

async function exemptPairs({ session, tables }: Search): Promise<string[]> {
  const found: string[] = [];
  for (const ownership of tables) {
    const ids = flaggedIds(ownership);
    for (const { thing, pair } of pairsOf(ownership, ({ name }) => identifier(name))) {
      const rows = await session.rows(`SELECT DISTINCT ${pair} AS pair FROM (FROM ${ids} WHERE ${isIn('added', thing)}
        QUALIFY _state = min(_state) OVER (PARTITION BY ${identifier(thing.name)}))`);
      for (const row of rows) if (row.pair) found.push(String(row.pair));
    }
  }
  return found;
}

/**
 * Fills `listed`, and returns the list with what its people own. `complete` says that all of the source is loaded. It can
 * be called again after more is loaded, and then starts over.
 */
export async function findOwned(search: Search, list: SuppressionList, complete: boolean): Promise<SuppressionList> {
  await loadList(search, list);
  if (complete) await findOwnerless(search);
  await followOwners(search);
  await addSpellings(search);
  const rows = await search.session.rows(`SELECT DISTINCT domain, ${bitsAsHex('id')} AS pseudonym FROM added`);
  const pseudonyms = rows.map((row) => ({ domain: String(row.domain), pseudonym: String(row.pseudonym) }));
  return withEntries(list, search.key, { pseudonyms, exempt: await exemptPairs(search) });
}

// Takes identifiers out of the texts of `checked`. Tables repeat their texts, so each different one is looked at once.
import { DuckDBScalarFunction, VARCHAR } from '@duckdb/node-api';
import type { Session } from '../engine/duckdb.js';
import { identifier, literal } from '../pipeline/quote.js';
import { identifierHint, maskIdentifiers, redact } from '../redact/index.js';
import { knownSeparator, knownValuesOf } from './known-values.js';
import { type Rule, warningFlag } from './rules.js';
import { keptFlag } from './select.js';
import type { SilverTask } from './task.js';

const rewriters = {
  redact_text: (text: string, known: string) => redact(text, known ? known.split(knownSeparator) : []),
  mask_identifiers: maskIdentifiers,
};

/** Functions belong to the process's one DuckDB instance, not to a session, and live as long as it does. */
const registered = new Map<string, DuckDBScalarFunction>();

/** SQL for the rewritten `_text`, given `_known`, or NULL when it stays as it is. Neither may be NULL. */
function rewritten(session: Session, name: keyof typeof rewriters): string {
  if (!registered.has(name)) {
    const scalar = DuckDBScalarFunction.create({
      name,
      parameterTypes: [VARCHAR, VARCHAR],
      returnType: VARCHAR,
      specialHandling: true,
      mainFunction(_, input, output) {
        const known = input.getColumnValues(1);
        for (const [row, text] of input.getColumnValues(0).entries()) {
          const result = rewriters[name](String(text), String(known[row]));
          output.setItem(row, result === text ? null : result);
        }
        output.flush();
      },
    });
    session.connection.registerScalarFunction(scalar);
    registered.set(name, scalar);
  }
  return `${name}(_text, _known)`;
}

interface Rewriting {
  readonly name: string;
  readonly redacts: boolean;
  /** SQL for what its row adds to a text, and for whether a text is worth a look. */
  readonly known: string;
  readonly among: string;
  /** The warning that a row gets when its text holds an identifier. */
  readonly flag?: string;
}

function rewritingsOf({ table }: SilverTask, rules: readonly Rule[]): Rewriting[] {
  const redactions = table.columns
    .filter(({ redacted }) => redacted)
    .map(({ name }) => ({ name, redacts: true, known: knownValuesOf(name), among: `${identifier(name)} IS NOT NULL` }));
  const scans = rules.flatMap(({ scans: name }, index) => {
    if (!name) return [];
    // Only an e-mail can be shorter than a phone number. That clears most codes, which have many different values.
    const text = identifier(name);
    const isLong = `(strlen(${text}) >= 10 OR contains(${text}, '@'))`;
    // Beside the values that `unless` keeps are pseudonyms, whose digits may read as a social security number.
    const isMixed = table.columns.some((column) => column.name === name && column.pseudonym);
    const among = isMixed ? `${keptFlag(name)} AND ${isLong}` : isLong;
    return [{ name, redacts: false, known: "''", among, flag: warningFlag(index) }];
  });
  return [...redactions, ...scans];
}

/**
 * Redacts the columns whose policy is `redact`. In other kept text it flags identifiers, and masks them if asked to.
 * Returns the columns in which a text has changed.
 */
export async function protectTexts(session: Session, task: SilverTask, rules: readonly Rule[]): Promise<string[]> {
  const rewritings = rewritingsOf(task, rules);
  if (rewritings.length === 0) return [];
  const texts = rewritings.map(
    ({ name, redacts, known, among }, index) => `SELECT ${index} AS _index, ${redacts} AS _redacts, *
      FROM (SELECT DISTINCT ${identifier(name)} AS _text, ${known} AS _known FROM kept WHERE ${among})`,
  );
  const result = `CASE WHEN _redacts THEN ${rewritten(session, 'redact_text')}
    WHEN regexp_matches(_text, ${literal(identifierHint)}) THEN ${rewritten(session, 'mask_identifiers')} END`;
  await session.run(
    `CREATE TEMP TABLE rewritten AS SELECT *, ${result} AS _result FROM (${texts.join(' UNION ALL ')})`,
  );
  const found = await session.rows('SELECT DISTINCT _index FROM rewritten WHERE _result IS NOT NULL');
  const changed: string[] = [];
  for (const [index, { name, redacts, known, flag }] of rewritings.entries()) {
    if (!found.some(({ _index }) => _index === index)) continue;
    const replaces = redacts || task.build.pipeline.maskIdentifiers;
    if (replaces) changed.push(name);
    const assignments = [replaces && `${identifier(name)} = _result`, flag && `${flag} = true`].filter(Boolean);
    await session.run(`UPDATE checked SET ${assignments.join(', ')} FROM rewritten
      WHERE _index = ${index} AND _result IS NOT NULL AND ${identifier(name)} = _text AND ${known} = _known`);
  }
  return changed;
}

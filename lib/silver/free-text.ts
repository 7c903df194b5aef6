// Takes identifiers out of the texts of `checked`. Tables repeat their texts, so each different one is looked at once.
import { DuckDBScalarFunction, VARCHAR } from '@duckdb/node-api';
import type { Session } from '../engine/duckdb.js';
import { identifier, literal } from '../pipeline/quote.js';
import { identifierHint, maskIdentifiers, redact } from '../redact/index.js';
import { knownSeparator, knownValuesOf } from './known-values.js';
import { type Rule, warningFlag } from './rules.js';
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
  readonly column: string;
  /** SQL for what its row adds to a text, and for whether a text is worth a look. */
  readonly known: string;
  readonly among: string;
  readonly rewriter: keyof typeof rewriters;
  /** What is set in a row whose text is changed. The new text is `_result`. */
  readonly assignments: readonly string[];
}

function rewritingsOf({ build, table }: SilverTask, rules: readonly Rule[]): Rewriting[] {
  const redactions = table.columns
    .filter(({ redacted }) => redacted)
    .map(({ name }): Rewriting => {
      const column = identifier(name);
      const assignments = [`${column} = _result`];
      return {
        column,
        known: knownValuesOf(name),
        among: `${column} IS NOT NULL`,
        rewriter: 'redact_text',
        assignments,
      };
    });
  const scans = rules.flatMap(({ scans }, index): Rewriting[] => {
    if (!scans) return [];
    const column = identifier(scans);
    // Only an e-mail can be shorter than a phone number, which spares most codes the regular expression.
    const isLongEnough = `strlen(${column}) >= 10 OR contains(${column}, '@')`;
    const among = `CASE WHEN ${isLongEnough} THEN regexp_matches(${column}, ${literal(identifierHint)}) END`;
    const assignments = [
      `${warningFlag(index)} = true`,
      ...(build.pipeline.maskIdentifiers ? [`${column} = _result`] : []),
    ];
    return [{ column, known: "''", among, rewriter: 'mask_identifiers', assignments }];
  });
  return [...redactions, ...scans];
}

/** Redacts the columns whose policy is `redact`. In other kept text it flags identifiers, and masks them if asked to. */
export async function protectTexts(session: Session, task: SilverTask, rules: readonly Rule[]): Promise<void> {
  const rewritings = rewritingsOf(task, rules);
  if (rewritings.length === 0) return;
  const queries = rewritings.map(
    (
      { column, known, among, rewriter },
      index,
    ) => `SELECT ${index} AS _index, *, ${rewritten(session, rewriter)} AS _result
      FROM (SELECT DISTINCT ${column} AS _text, ${known} AS _known FROM kept WHERE ${among})`,
  );
  await session.run(`CREATE TEMP TABLE rewritten AS ${queries.join(' UNION ALL ')}`);
  const changed = await session.rows('SELECT DISTINCT _index FROM rewritten WHERE _result IS NOT NULL');
  for (const [index, { column, known, assignments }] of rewritings.entries()) {
    if (!changed.some(({ _index }) => _index === index)) continue;
    await session.run(`UPDATE checked SET ${assignments.join(', ')} FROM rewritten
      WHERE _index = ${index} AND _result IS NOT NULL AND ${column} = _text AND ${known} = _known`);
  }
}

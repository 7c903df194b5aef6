import { refuseUnlessSelect } from '../engine/confined.js';
import { forDuckDb } from '../engine/dialect.js';
import type { Session } from '../engine/duckdb.js';
import { allRows } from '../engine/result.js';
import { select } from '../engine/select.js';
import { time } from './timing.js';

/** The rows as one text, to compare layouts. They are sorted, and floats rounded, since both depend on the reading order. */
async function answerOf(session: Session, sql: string): Promise<string> {
  const result = await select(session, sql);
  const rounded = (value: string | null, column: number) =>
    result.columns[column]?.kind === 'number' && /[.e]|^-?\d{1,11}$/.test(value ?? '')
      ? Number(value).toPrecision(11)
      : value;
  return (await allRows(result))
    .map((row) => JSON.stringify(row.map(rounded)))
    .sort()
    .join('\n');
}

/** One untimed run warms the caches and counts what is really read, from DuckDB's log of its file operations. */
export async function measureQuery(session: Session, athenaSql: string, repeats: number) {
  const sql = forDuckDb(athenaSql);
  await refuseUnlessSelect(session, sql);
  await session.run(
    "SET parquet_metadata_cache = false; CALL enable_logging('FileSystem'); CALL truncate_duckdb_logs()",
  );
  const answer = await answerOf(session, sql).finally(() =>
    session.run('CALL disable_logging(); SET parquet_metadata_cache = true'),
  );
  const [reads] = await session.rows(`SELECT count(DISTINCT path) AS files, coalesce(sum(bytes), 0) AS bytes
    FROM duckdb_logs_parsed('FileSystem') WHERE op = 'READ' AND NOT contains(path, 'duckdb_temp_')`);
  const milliseconds = await time(repeats, () => select(session, sql));
  return { answer, figures: { milliseconds, filesRead: Number(reads?.files), bytesRead: Number(reads?.bytes) } };
}

/** Bronze's own columns, DuckDB's virtual ones, and the names that silver's SQL uses beside a source's columns. */
const reserved = [
  'ingestion_timestamp',
  'source_system',
  'source_table',
  'file_row_number',
  'file_index',
  '_line',
  '_rule',
  'bronze',
];

/**
 * The names of a PostgreSQL table's columns in a bronze file. DuckDB ignores letter case, so a name that is already
 * taken gets underscores: `Nom`, `nom` and `source_system` are stored as `Nom`, `nom_` and `source_system_`.
 */
export function storedNames(columns: readonly { readonly name: string }[]): string[] {
  const taken = new Set(reserved);
  return columns.map(({ name }) => {
    let free = name;
    while (taken.has(free.toLowerCase())) free += '_';
    taken.add(free.toLowerCase());
    return free;
  });
}

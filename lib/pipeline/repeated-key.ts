import { identifiers } from './quote.js';

/** DuckDB's SQL for the rows of a relation whose key is also another row's. */
export const repeatedKeyRows = (relation: string, key: readonly string[]): string =>
  `SELECT * FROM ${relation} QUALIFY count(*) OVER (PARTITION BY ${identifiers(key)}) > 1`;

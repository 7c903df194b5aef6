// A deploy gives a history table its partitions' declared ranges, such as 201 years of 12 months. Athena slows down when
// most projected folders are empty, so each release fits those ranges to the data.
import type { Table, TableInput } from '@aws-sdk/client-glue';
import type { Release } from '../releases.js';
import { projectionOf, spanOf } from './table.js';

/** The table, projecting only what its versions in these releases span. Undefined when it does so already. */
export function fitHistoryTable(table: Table, releases: readonly Release[]): TableInput | undefined {
  const { Name = '', Description, TableType, Parameters = {}, PartitionKeys = [], StorageDescriptor } = table;
  const files = releases.flatMap(({ tables }) => tables[Name]?.files ?? []);
  // The first partition is the version.
  const fitted = PartitionKeys.slice(1).flatMap(({ Name: name = '', Type }) => {
    const type = Type === 'string' ? 'text' : 'integer';
    // A version from before the column changed its type cannot be read through this table.
    const found = files
      .flatMap(({ partition }) => partition[name] ?? [])
      .filter((value) => type === 'text' || /^-?\d+$/.test(value));
    return found.length > 0 ? projectionOf(name, spanOf([{ name, type, description: '' }], name, found)) : [];
  });
  if (fitted.every(([property, value]) => Parameters[property] === value)) return undefined;
  const changed = { ...Parameters, ...Object.fromEntries(fitted) };
  return { Name, Description, TableType, Parameters: changed, PartitionKeys, StorageDescriptor };
}

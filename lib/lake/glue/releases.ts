// The table in which analysts look up a version: one row for each gold table of each retained release.

import type { Release } from '../releases.js';
import { type GlueTable, glueColumn } from './table.js';

/** In the gold bucket. No pipeline's name has a hyphen, so this is no pipeline's folder. */
export const releaseIndexFolder = (pipeline: string) => `release-index/${pipeline}/`;

const columns = [
  { name: 'release_id', type: 'text', description: 'As `lakehouse releases` shows it' },
  { name: 'published_at', type: 'timestamp', description: 'In UTC' },
  { name: 'is_current', type: 'boolean', description: 'Whether this is the latest release' },
  { name: 'table_name', type: 'text', description: 'A table of this database' },
  { name: 'version', type: 'text', description: "The value to give that table's version partition" },
  { name: 'row_count', type: 'bigint', description: 'The rows of that version' },
];

export function releasesTable(folder: string): GlueTable {
  return {
    Name: 'releases',
    Description: 'Which version of each table belongs to each release',
    TableType: 'EXTERNAL_TABLE',
    Parameters: { EXTERNAL: 'TRUE', classification: 'json' },
    PartitionKeys: [],
    StorageDescriptor: {
      Location: folder,
      Columns: columns.map(glueColumn),
      InputFormat: 'org.apache.hadoop.mapred.TextInputFormat',
      OutputFormat: 'org.apache.hadoop.hive.ql.io.HiveIgnoreKeyTextOutputFormat',
      SerdeInfo: { SerializationLibrary: 'org.openx.data.jsonserde.JsonSerDe' },
    },
  };
}

/** The table's one file, a JSON object a line. The newest release comes first. */
export function releaseIndexText(releases: readonly Release[]): string {
  const rows = releases.flatMap((release, age) =>
    Object.values(release.tables)
      .filter(({ layer }) => layer === 'gold')
      .map(({ name, version, counts }) => ({
        release_id: release.id,
        published_at: release.createdAt.replace('T', ' ').replace('Z', ''),
        is_current: age === 0,
        table_name: name,
        version,
        row_count: counts.written,
      })),
  );
  return rows.map((row) => `${JSON.stringify(row)}\n`).join('');
}

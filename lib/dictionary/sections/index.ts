import type { Table } from '../../pipeline/pipeline.js';
import type { Html } from '../../report/page/html.js';
import { bronzeSection } from './bronze.js';
import { goldSection } from './gold.js';
import type { Contents } from './parts.js';
import { silverSection } from './silver.js';

export function sectionOf(table: Table, contents: Contents): Html {
  if (table.layer === 'bronze') return bronzeSection(table, contents);
  const traced = contents.lineage.get(table.name);
  if (!traced) throw new Error(`${table.name} has no lineage.`);
  return table.layer === 'gold' ? goldSection(table, traced, contents) : silverSection(table, traced, contents);
}

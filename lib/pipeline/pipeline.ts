// A loaded definition. Its SQL has its macros expanded, and still holds its {{ parameters }}.
import type { GoldTable } from './gold-table.js';
import type { Parameter } from './schema/fields.js';
import type { TrialLayout } from './schema/pipeline.js';
import type { Report } from './schema/report.js';
import type { Subject } from './schema/subject.js';
import type { SilverTable } from './silver-table.js';
import type { Source } from './source.js';
import type { Stream } from './stream-definition.js';
import type { Layer, Limits, TableBase } from './table.js';

export type * from './gold-table.js';
export type * from './silver-table.js';
export type { Column, Layer, Limits } from './table.js';

export interface BronzeTable extends TableBase {
  readonly layer: 'bronze';
  readonly source: Source;
}

export type Table = BronzeTable | SilverTable | GoldTable;

export interface NamedQuery {
  readonly name: string;
  readonly description: string;
  readonly file: string;
  readonly sql: string;
  readonly inputs: readonly string[];
  /** Its own, and the pipeline's. */
  readonly parameters: Readonly<Record<string, Parameter>>;
  readonly benchmark: boolean;
}

export interface Pipeline {
  readonly name: string;
  readonly description: string;
  readonly folder: string;
  readonly keepReleases: number;
  /** The zone in which timestamps that have an offset are stored. Default: UTC. */
  readonly timeZone?: string | undefined;
  /** Whether social security numbers, e-mails and phone numbers found in kept text are masked, or only counted. */
  readonly maskIdentifiers: boolean;
  readonly limits: Limits;
  readonly parameters: Readonly<Record<string, Parameter>>;
  /** Each table comes after its inputs. */
  readonly tables: readonly Table[];
  /** Tables that grow a file at a time. They are in no release, and not among `tables`. */
  readonly streams: readonly Stream[];
  readonly queries: readonly NamedQuery[];
  readonly report: Report;
  /** By table. */
  readonly trialLayouts: ReadonlyMap<string, TrialLayout>;
  /** Whom erasure and export are about. */
  readonly subject?: Subject | undefined;
}

export function tablesIn<L extends Layer>(pipeline: Pipeline, layer: L): Extract<Table, { layer: L }>[] {
  return pipeline.tables.filter((table): table is Extract<Table, { layer: L }> => table.layer === layer);
}

export const onAthena = (table: Table): boolean => 'engine' in table && table.engine === 'athena';

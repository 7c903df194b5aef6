import type { ParquetFile } from '../parquet/file.js';

/** How many rows broke a rule, and the line of the first. */
export interface MalformedRows {
  readonly rule: string;
  readonly rows: number;
  readonly firstLine: number;
}

/** Where a reader puts what it finds in a file. */
export class Stage {
  /** Rows left out by their year or their record type. */
  filtered = 0;
  readonly malformed = new Map<string, MalformedRows>();
  rejects: ParquetFile | undefined;

  /** `fields` gives, for each text column of `rows`, its place in a row. Most files never need `openRejects`. */
  constructor(
    readonly rows: ParquetFile,
    readonly fields: readonly number[],
    private readonly openRejects: () => ParquetFile,
  ) {}

  /** An empty field is NULL. */
  keep(line: number, cells: readonly string[]): void {
    this.rows.addRow(
      this.fields.map((field) => cells[field] || null),
      line,
    );
  }

  reject(line: number, rule: string, text: string): void {
    this.rejects ??= this.openRejects();
    this.rejects.addRow([rule, text || null], line);
    const { rows = 0, firstLine = line } = this.malformed.get(rule) ?? {};
    this.malformed.set(rule, { rule, rows: rows + 1, firstLine });
  }
}

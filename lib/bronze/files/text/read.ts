import type { FileSource } from '../../../pipeline/source.js';
import { gunzippedBytes, peek, plainBytes, totalLength } from '../bytes.js';
import type { Stage } from '../stage.js';
import type { Table } from '../table.js';
import type { YearFilter } from '../years.js';
import { Cursor, walk } from './cursor.js';
import { delimitedVisitor } from './delimited.js';
import { detectTable } from './detect.js';
import { utf8Lines } from './encoding.js';
import { fastPathFor } from './fast-path.js';
import { fixedVisitor } from './fixed.js';

const headBytes = 2 ** 18;

export function openText(path: string, gzip: boolean, encoding: string | undefined, onChunk?: (chunk: Buffer) => void) {
  return peek(
    utf8Lines(gzip ? gunzippedBytes(path, onChunk) : plainBytes(path, onChunk), encoding),
    (seen) => totalLength(seen) >= headBytes,
  );
}

export async function stageText(
  file: {
    readonly source: FileSource;
    readonly path: string;
    readonly gzip: boolean;
    readonly onChunk: ((chunk: Buffer) => void) | undefined;
  },
  openStage: (table: Table) => Stage,
  years: YearFilter | undefined,
): Promise<{ table: Table; stage: Stage }> {
  const { head, all, close } = await openText(file.path, file.gzip, file.source.encoding, file.onChunk);
  try {
    const table = detectTable(file.source, Buffer.concat(head));
    const stage = openStage(table);
    const cursor = new Cursor(table.dialect);
    const visitor = table.layout.kind === 'fixed' ? fixedVisitor : delimitedVisitor;
    // The kernel knows nothing of record types.
    const fastPath = file.source.recordTypes ? undefined : fastPathFor(cursor, table, stage, years);
    await walk(cursor, all, visitor(cursor, table, stage, file.source), fastPath);
    return { table, stage };
  } finally {
    await close();
  }
}

import type { FileSource } from '../../../pipeline/source.js';
import type { Stage } from '../stage.js';
import { rowJudge } from '../table.js';
import type { Cursor } from './cursor.js';
import { separatorHint, type TextTable } from './detect.js';

/** Two stray quotes in one column make one row of all the lines between them, and it has the right width. */
function swallowedLines(text: string, { dialect, width }: TextTable): string[] | undefined {
  const lines = text.split(/\r\n?|\n/);
  const isRow = (line: string) => line === '' || line.split(dialect.delimiter ?? '').length === width;
  return width > 2 && lines.every(isRow) ? lines : undefined;
}

/** What to do with each row of a delimited file that the fast path leaves. */
export function delimitedVisitor(cursor: Cursor, table: TextTable, stage: Stage, source: FileSource): () => void {
  const { width } = table;
  const headerLine = table.header?.line ?? table.firstLine - 1;
  const judge = rowJudge(source, table);
  cursor.width = Math.max(width, table.header?.cells.length ?? 0);

  return () => {
    const { line } = cursor;
    if (cursor.start === cursor.end || (line === 1 && separatorHint.test(cursor.text()))) return;
    const hasWidth = source.ragged ? cursor.fields <= cursor.width : cursor.fields === width;
    if (cursor.breaks > 0 && line > headerLine && !hasWidth) cursor.keepFirstLine('unclosed_quote');
    if (cursor.fault) {
      if (line > headerLine) stage.reject(line, cursor.fault, cursor.text());
      return;
    }
    const cells = cursor.cells();
    const verdict = judge({ line, cells });
    if (verdict === 'not_data') return;
    const swallowed = cursor.breaks > 0 && swallowedLines(cursor.text(), table);
    if (swallowed) {
      swallowed.forEach((text, index) => {
        if (text !== '') stage.reject(line + index, 'ambiguous_quote', text);
      });
    } else if (verdict === 'data') stage.keep(line, cells);
    else if (verdict === 'filtered') stage.filtered++;
    else stage.reject(line, verdict, cursor.text());
  };
}

import { strToU8, zipSync } from 'fflate';

/** Text is a shared string and null an omitted cell. `xml` is a cell's own attributes and content. */
export type Cell = string | number | null | { readonly xml: string };

const styleNames = ['', 'date', 'custom date', 'time', 'five digits', 'duration', 'minutes'] as const;

export const styled = (value: number, style: (typeof styleNames)[number]): Cell => ({
  xml: `s="${styleNames.indexOf(style)}"><v>${value}</v>`,
});

const styles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-40C]d\\ mmmm\\ yyyy;@"/><numFmt numFmtId="165" formatCode="00000"/>
  <numFmt numFmtId="166" formatCode="0.0&quot; days&quot;;[Red]0"/><numFmt numFmtId="167" formatCode="[mm]:ss"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
  <cellXfs>${[166, 14, 164, 20, 165, 46, 167].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`;

/** A workbook whose shared strings are stored after its sheets. `parts` replaces or adds files. */
export function workbook(
  sheets: Readonly<Record<string, readonly (readonly Cell[])[]>>,
  { from1904 = false, application = 'xl', parts = {} as Record<string, Uint8Array> } = {},
): Uint8Array {
  const strings: string[] = [];
  const content = (cell: NonNullable<Cell>) => {
    if (typeof cell === 'object') return cell.xml;
    return typeof cell === 'number' ? `><v>${cell}</v>` : `t="s"><v>${strings.push(cell) - 1}</v>`;
  };
  const row = (cells: readonly Cell[], index: number) => {
    const written = cells.map((cell, at) =>
      cell === null ? '' : `<c r="${String.fromCharCode(65 + at)}${index + 1}" ${content(cell)}</c>`,
    );
    return cells.length > 0 ? `<row r="${index + 1}">${written.join('')}</row>` : '';
  };
  const relation = (id: string, kind: string) =>
    `<Relationship Id="${id}" Type="http://example.org/${kind}" Target="${id}.xml"/>`;
  const escaped = (text: string) => text.replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`);
  const names = Object.keys(sheets);
  const files = {
    'xl/workbook.xml': `<workbook><fileVersion appName="${application}"/><workbookPr date1904="${from1904}"/><sheets>
      ${names.map((name, index) => `<sheet name="${name}" r:id="sheet${index}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, index) => relation(`sheet${index}`, 'worksheet')).join('')}
      ${relation('strings', 'sharedStrings')}${relation('styles', 'styles')}</Relationships>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, index) => [
        `xl/sheet${index}.xml`,
        `<worksheet><sheetData>${rows.map(row).join('')}</sheetData></worksheet>`,
      ]),
    ),
    'xl/styles.xml': styles,
    'xl/strings.xml': `<sst>${strings.map((text) => `<si><t>${escaped(text)}</t></si>`).join('')}</sst>`,
  };
  return zipSync({ ...Object.fromEntries(Object.entries(files).map(([name, xml]) => [name, strToU8(xml)])), ...parts });
}

import { Document } from 'yaml';
import { headerKey } from '../bronze/files/header.js';
import type { FileSource, LayoutColumn } from '../pipeline/source.js';
import type { ColumnProfile } from './guess-type.js';

const personal =
  /(^|_)(nom|prenom|nomprenom|name|surname|e?mail|courriel|tel|telephone|phone|adresse|address|nir|secu|ssn|naissance|datenaiss|birth|patient)(_|$)/;

/** The entry of pipeline.yml and the silver file that would read the file. */
export function firstDefinition(
  source: FileSource,
  columns: readonly (ColumnProfile & { readonly column: LayoutColumn })[],
): { pipeline: string; silver: string } {
  const entry = {
    files: source.patterns[0],
    sheet: source.sheet,
    header: source.layouts[0]?.kind === 'ordered' ? false : undefined,
    delimiter: source.delimiter && !';,\t|'.includes(source.delimiter) ? source.delimiter : undefined,
    quoting: source.quoting ? undefined : false,
    encoding: source.encoding,
  };
  const silver = new Document({ columns: {} });
  for (const { column, spec, doubt } of columns) {
    const [header = column.name] = column.headers;
    const { type, ...reading } = spec;
    const fields = {
      from: headerKey(header) === headerKey(column.name) ? undefined : header,
      type: type === 'text' ? undefined : type,
      ...reading,
      policy: personal.test(column.name) ? 'drop' : 'keep',
    };
    const node = silver.createNode(fields, { flow: true });
    if (doubt) node.comment = ` ${doubt}`;
    silver.setIn(['columns', column.name], node);
  }
  silver.commentBefore =
    ' The policies are guessed from the names alone. Review each: keep, drop, pseudonymise or generalise.';
  return {
    pipeline: new Document({ sources: { [source.name]: entry } }).toString(),
    silver: silver.toString({ lineWidth: 0 }),
  };
}

// Writes pipeline.yml, or adds to the one that is there.
import { Document, isSeq, parseDocument } from 'yaml';
import type { Table } from './catalog.js';

export interface Additions {
  readonly sources: ReadonlyMap<Table, string>;
  readonly encoding: string | undefined;
  readonly subject:
    | {
        readonly domain: string;
        readonly owns: readonly string[];
        readonly definedBy: readonly (readonly [string, string])[];
      }
    | undefined;
}

export const newPipelineText = (name: string, timeZone: string): string =>
  new Document({ name, time_zone: timeZone, mask_identifiers: true }).toString();

/** Keeps the comments and every setting of `text`. */
export function withAdditions(text: string, { sources, encoding, subject }: Additions): string {
  const document = parseDocument(text);
  if (subject) {
    if (!document.has('subject')) document.set('subject', document.createNode({ domain: subject.domain }));
    const listed = document.getIn(['subject', 'owns']);
    const added = subject.owns.filter((domain) => !isSeq(listed) || !listed.toJSON().includes(domain));
    if (isSeq(listed)) for (const domain of added) listed.add(document.createNode(domain));
    else if (added.length > 0) document.setIn(['subject', 'owns'], document.createNode(added));
    for (const [domain, column] of subject.definedBy) document.setIn(['subject', 'defined_by', domain], column);
  }
  for (const [{ schema, name: table }, name] of sources)
    document.setIn(['sources', name], document.createNode({ schema, table, encoding }, { flow: true }));
  return document.toString({ lineWidth: 0 });
}

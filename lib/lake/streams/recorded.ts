// All of a stream's records at once, to compare them with its head.
import type { StreamPlace } from './folders.js';
import type { Head } from './head.js';
import {
  type Compacted,
  type Content,
  compactedRecords,
  contentRecords,
  nameRecords,
  type RowsFile,
  setAsideRecords,
} from './records.js';

export interface Recorded {
  /** By the record's key. */
  readonly contents: Map<string, Content>;
  readonly compacted: Compacted[];
  /** The files that the table must consist of. */
  readonly files: RowsFile[];
}

export async function readRecorded(place: StreamPlace): Promise<Recorded> {
  const contents = await contentRecords.list(place);
  const compacted = [...(await compactedRecords.list(place)).values()];
  const merged = new Set(compacted.flatMap(({ sources }) => sources.map(({ key }) => key)));
  const unmerged = [...contents.values()].flatMap(({ files }) => files).filter(({ key }) => !merged.has(key));
  return { contents, compacted, files: [...compacted.map(({ file }) => file), ...unmerged] };
}

/** Without its records, a dropped file would be counted again, or could not be replaced. */
export async function lacksRecords(place: StreamPlace, head: Head, { contents, files }: Recorded): Promise<boolean> {
  const names = await nameRecords.list(place);
  // Reading them shows whether one is damaged.
  await setAsideRecords.list(place);
  const keys = new Set(files.map(({ key }) => key));
  return (
    contents.size !== head.contents ||
    head.files.some(({ key }) => !keys.has(key)) ||
    [...contents.values()].some((content) => content.names.some((name) => !names.has(nameRecords.key(place, name))))
  );
}

// A stream only grows, so a demo's rows must not be mixed with real ones unnoticed. Emptying the stream removes the mark.
import { recordsFolder, type StreamPlace } from '../lake/streams/folders.js';
import { readHead } from '../lake/streams/head.js';

const markKey = (place: StreamPlace): string => `${recordsFolder(place)}demo.txt`;

export async function markSynthetic(place: StreamPlace): Promise<void> {
  await place.lake.control.write(markKey(place), String((await readHead(place)).value.totalsVersion));
}

export async function originOfRows(place: StreamPlace): Promise<{ synthetic: boolean; real: boolean }> {
  const mark = await place.lake.control.read(markKey(place));
  const { contents, totalsVersion } = (await readHead(place)).value;
  return { synthetic: mark !== undefined, real: contents > 0 && mark?.text !== String(totalsVersion) };
}

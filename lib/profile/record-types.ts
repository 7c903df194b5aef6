// Finds whether the first field of each row tells its type, as in the FINESS extract.
import { containerOf } from '../bronze/files/bytes.js';
import { isEmpty } from '../bronze/files/header.js';
import { Cursor, walk } from '../bronze/files/text/cursor.js';
import { openText } from '../bronze/files/text/read.js';
import type { Sample } from './sample.js';

export interface RecordType {
  readonly name: string;
  /** The number of fields that most of its rows have. */
  readonly width: number;
}

const mostTypes = 20;

/** For each first field, in order of appearance, how many rows have each width. Undefined when there are too many. */
async function widthsByFirstField(
  path: string,
  { settings }: Sample,
): Promise<Map<string, Map<number, number>> | undefined> {
  const { delimiter, quoting, encoding } = settings;
  const cursor = new Cursor({ delimiter, quoting, backslashes: settings.escape === 'backslash' });
  const tally = new Map<string, Map<number, number>>();
  const text = await openText(path, containerOf(path) === 'gzip', encoding);
  async function* untilTooMany() {
    for await (const chunk of text.all) {
      if (tally.size > mostTypes) return;
      yield chunk;
    }
  }
  await walk(cursor, untilTooMany(), () => {
    const cells = cursor.fault ? [] : cursor.cells();
    if (cells.every(isEmpty)) return;
    const first = cells[0]?.trim() ?? '';
    const widths = tally.get(first) ?? new Map<number, number>();
    tally.set(first, widths.set(cells.length, (widths.get(cells.length) ?? 0) + 1));
  }).finally(text.close);
  return tally.size > mostTypes ? undefined : tally;
}

/** The types of a text file with no header. None, unless rows of different first fields have different widths. */
export async function recordTypesOf(path: string, sample: Sample): Promise<RecordType[]> {
  const tally = sample.settings.sheet === undefined ? await widthsByFirstField(path, sample) : undefined;
  const all = [...(tally ?? [])].map(([name, widths]) => {
    const [[width = 0, rows = 0] = []] = [...widths].sort((a, b) => b[1] - a[1]);
    return { name, width, rows };
  });
  const [first, ...rest] = all;
  // A first row that is alone of its type and shorter than the others is a banner.
  const hasBanner = first?.rows === 1 && rest.every(({ width }) => width > first.width);
  const types = (hasBanner ? rest : all).filter(({ name, width }) => /^\w[\w-]{0,39}$/.test(name) && width > 1);
  const widths = new Set(types.map(({ width }) => width));
  const repeated = types.filter(({ rows }) => rows > 1).length;
  // The reader knows a banner by itself when it has at most half of the fields.
  const hasLongBanner = hasBanner && types.length === 1 && first.width * 2 > sample.width;
  return repeated * 2 >= types.length && (widths.size > 1 || hasLongBanner) ? types : [];
}

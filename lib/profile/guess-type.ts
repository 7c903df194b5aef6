// Gives a column the narrowest type that reads every one of its values and loses none. Text always does.
import type { Session } from '../engine/duckdb.js';
import { cleanText, isNumber, parseValue, settleSpecs } from '../engine/values/index.js';
import { matches } from '../engine/values/sql.js';
import { errorCellMark } from '../pipeline/file-source.js';
import { identifier, literal } from '../pipeline/quote.js';
import type { ValueSpec } from '../pipeline/source.js';
import { type Candidate, candidatesFor, dayFirst, monthFirst, offset } from './candidates.js';
import { missingMarker } from './markers.js';

export interface ColumnProfile {
  readonly spec: ValueSpec;
  /** What the values could not settle. */
  readonly doubt?: string | undefined;
  /** True when the dates fit both orders of day and month. */
  readonly fitsBothOrders?: boolean;
  /** The texts that may stand for a missing value, whether or not `spec` declares them. */
  readonly markers: readonly string[];
  /** Some of the other values. */
  readonly sample: readonly string[];
  readonly empty: number;
  readonly distinct: number;
  readonly minimum: string;
  readonly maximum: string;
}

export interface TypeHints {
  /** The column's name says that its digits make a code, not a number. */
  readonly isCode: boolean;
  /** False for a workbook, and where commas separate the fields: there, 1.250 is never 1250. */
  readonly pointsMayGroup: boolean;
  /** The order to choose when the dates fit both. */
  readonly dayOrder: typeof dayFirst | typeof monthFirst;
}

type Guess = Pick<ColumnProfile, 'spec' | 'doubt' | 'fitsBothOrders'>;

/** The sample only spares trying, on every row, the types that have no chance. */
const sampleSize = 500;

const markDoubt = 'if these are numbers, set type: double and decimal';

const looksLike = (pattern: string): string => matches('text', `(?i)${pattern}`);

/** The values of `present` with their `value` in the spec's type. */
async function typedValues(session: Session, spec: ValueSpec, relation = 'present'): Promise<string> {
  const [settled = spec] = isNumber(spec) ? await settleSpecs(session, 'present', [{ column: 'text', spec }]) : [];
  return `(SELECT text, ${parseValue('text', settled)} AS value FROM ${relation})`;
}

async function fitsEveryValue(session: Session, { spec, pattern, exact = 'true' }: Candidate): Promise<boolean> {
  const fits = `${looksLike(pattern)} AND value IS NOT NULL AND (${exact})`;
  return (await session.count(`SELECT count(*) FROM ${await typedValues(session, spec)} WHERE NOT (${fits})`)) === 0;
}

const countLike = (session: Session, pattern: string): Promise<number> =>
  session.count(`SELECT count(*) FROM present WHERE ${looksLike(pattern)}`);

/** Why values that all read as decimal numbers may still mean something else. */
async function doubtOfNumbers(session: Session, { pointsMayGroup }: TypeHints): Promise<string | undefined> {
  const [short, grouped] = [String.raw`-?\d{1,3}`, String.raw`-?[1-9]\d{0,2}\.\d{3}`];
  const all = await countLike(session, '.*');
  if ((await countLike(session, String.raw`(19|20)\d\d\.[0-5]\d`)) === all)
    return 'these may be months or weeks, such as 2019.10: if they are numbers, set type: double';
  const mayBeWhole = pointsMayGroup && (await countLike(session, `${short}|${grouped}`)) === all;
  if (mayBeWhole && (await countLike(session, short)) > 0) return markDoubt;
  const merged = await session.count(`SELECT count(DISTINCT plain) - count(DISTINCT rtrim(plain, '0'))
    FROM (SELECT replace(text, ',', '.') AS plain FROM present WHERE ${looksLike(String.raw`-?\d+[.,]\d+`)})`);
  if (merged > 0) return 'as numbers, values such as 38.1 and 38.10 would merge: if that is right, set type: double';
  const rounded = await countLike(session, String.raw`.*e\+?[1-9]\d+`);
  const hasFractions = rounded > 0 && (await countLike(session, String.raw`.*[.,]\d+|.*e[-+]0\d`)) > 0;
  return rounded > 0 && !hasFractions
    ? 'a spreadsheet may have rounded codes to values such as 9,00E+34: set code: true to reject those, or type: double'
    : undefined;
}

/** Codes with a leading zero get it back when a later file has lost it. */
async function textSpec(session: Session, sample: readonly string[]): Promise<Guess> {
  const [seen] =
    await session.rows(`SELECT bool_and(${matches('text', '[0-9A-Z]+')}) AND bool_or(${matches('text', '0\\d+')}) AS codes,
    min(length(text)) AS shortest, max(length(text)) AS longest FROM present`);
  const width = Number(seen?.longest);
  const isFixed = width === Number(seen?.shortest) && width <= 64;
  if (seen?.codes) return { spec: isFixed ? { type: 'text', pad: width } : { type: 'text', code: true } };
  const hasLoneMark = sample.some((text) => /^-?[1-9]\d{0,2}[.,]\d{3}$/.test(text));
  const mayBeNumbers = hasLoneMark && sample.every((text) => /^-?[\d.,]+$/.test(text));
  return {
    spec: { type: 'text' },
    doubt: mayBeNumbers ? markDoubt : undefined,
  };
}

async function guessType(session: Session, sample: readonly string[], hints: TypeHints): Promise<Guess> {
  const { isCode, dayOrder } = hints;
  if (sample.length === 0) return { spec: { type: 'text' } };
  const otherOrder = dayOrder === dayFirst ? monthFirst : dayFirst;
  for (const candidate of candidatesFor({ isCode, dayOrders: [dayOrder, otherOrder] })) {
    const { spec } = candidate;
    const pattern = new RegExp(`^(${candidate.pattern})$`, 'iu');
    if (!sample.every((text) => pattern.test(text)) || !(await fitsEveryValue(session, candidate))) continue;
    const doubt = /^(double|decimal)/.test(spec.type) ? await doubtOfNumbers(session, hints) : undefined;
    if (doubt) return { spec: { type: 'text' }, doubt };
    const swapped = { ...candidate, spec: { ...spec, formats: [otherOrder] } };
    if (spec.formats?.[0] === dayOrder && (await fitsEveryValue(session, swapped)))
      return { spec, fitsBothOrders: true, doubt: `the values also fit ${otherOrder}: check the order` };
    const hasOffsets =
      candidate.pattern.endsWith(offset) && sample.some((text) => /[-+](?!00(:?00)?$)[\d:]+$/.test(text));
    return { spec, doubt: hasOffsets ? 'the times move to UTC, or to the time_zone of pipeline.yml' : undefined };
  }
  return textSpec(session, sample);
}

export async function profileColumn(
  session: Session,
  relation: string,
  column: string,
  hints: TypeHints,
): Promise<ColumnProfile> {
  const raw = identifier(column);
  const isError = `starts_with(${raw}, ${literal(errorCellMark)})`;
  await session.run(`CREATE OR REPLACE TEMP TABLE tally AS
    SELECT text, bool_or(error) AS error, bool_or(error) OR ${looksLike(missingMarker)} AS marker, sum(times) AS times
    FROM (SELECT ${isError} AS error, ${cleanText(`ltrim(${raw}, ${literal(errorCellMark)})`, { type: 'text' })} AS text, times
      FROM (SELECT ${raw}, count(*) AS times FROM ${relation} GROUP BY 1)) GROUP BY 1;
    CREATE OR REPLACE TEMP VIEW present AS SELECT text FROM tally WHERE NOT marker`);
  const marked = await session.rows('SELECT text, error FROM tally WHERE marker ORDER BY text');
  const sampled = await session.rows(`FROM present ORDER BY hash(text) LIMIT ${sampleSize}`);
  const sample = sampled.map(({ text }) => String(text));
  const guess = await guessType(session, sample, hints);

  // In plain text, NA may be Namibia. An error cell is never a value.
  const isPlainText = guess.spec.type === 'text' && !guess.spec.pad && !guess.spec.code;
  const nulls = marked.filter(({ error }) => error || !isPlainText).map(({ text }) => String(text));
  const isValue = `text IS NOT NULL AND NOT ${isPlainText ? 'error' : 'marker'}`;
  const values = await typedValues(session, guess.spec, `(FROM tally WHERE ${isValue})`);
  const [row] = await session.rows(`SELECT (SELECT sum(times) FROM tally WHERE NOT (${isValue})) AS empty,
    count(DISTINCT value) AS kinds, CAST(min(value) AS VARCHAR) AS minimum, CAST(max(value) AS VARCHAR) AS maximum FROM ${values}`);
  return {
    ...guess,
    spec: nulls.length > 0 ? { ...guess.spec, nulls } : guess.spec,
    markers: marked.map(({ text }) => String(text)),
    sample,
    empty: Number(row?.empty ?? 0),
    distinct: Number(row?.kinds),
    minimum: String(row?.minimum ?? ''),
    maximum: String(row?.maximum ?? ''),
  };
}

import type { Session } from '../engine/duckdb.js';
import { cleanText, parseValue, settleSpecs } from '../engine/values/index.js';
import { identifier } from '../pipeline/quote.js';
import type { ValueSpec } from '../pipeline/source.js';

export interface ColumnProfile {
  readonly spec: ValueSpec;
  /** What the values could not settle. */
  readonly doubt: string | undefined;
  readonly empty: number;
  readonly distinct: number;
  readonly unreadable: number;
  readonly minimum: string;
  readonly maximum: string;
}

const sampleSize = 2000;
const readableShare = 0.95;

/** The types worth trying on these values, the narrowest first. */
function candidates(texts: readonly string[]): ValueSpec[] {
  const share = (shape: RegExp) => texts.filter((text) => shape.test(text)).length / texts.length;
  const dates = (formats: string[]) =>
    (share(/\d:\d\d/) > 0.5 ? ['timestamp'] : ['date', 'partial_date']).map((type) =>
      formats.length > 0 ? { type, formats } : { type },
    );
  if (share(/^(true|false|vrai|faux|oui|non|yes|no)$/i) > 0.5) return [{ type: 'boolean' }];
  if (share(/^\d\d?:\d\d/) > 0.5) return [{ type: 'time' }];
  if (share(/^\d\d?[-/.]\d\d?[-/.]\d{4}/) > 0) return [...dates(['dd/MM/yyyy']), ...dates(['MM/dd/yyyy'])];
  if (share(/^\d{4}[-/]\d\d/) > 0.5) return dates([]);
  if (share(/^(1[89]|20)\d\d[01]\d[0-3]\d$/) >= readableShare) return dates(['yyyyMMdd']);
  if (share(/^0\d+$/) > 0) {
    const widths = new Set(texts.map(({ length }) => length));
    return [
      widths.size === 1 && Math.max(...widths) <= 64
        ? { type: 'text', pad: Math.max(...widths) }
        : { type: 'text', code: true },
    ];
  }
  if (share(/^[^\p{L}]*\d(E?[^\p{L}]*)$/iu) < 0.5) return [];
  return (share(/[.,]\d*[1-9]/) > 0 ? ['double'] : ['integer', 'bigint']).map((type) => ({ type }));
}

async function guessType(session: Session): Promise<{ spec: ValueSpec; doubt?: string }> {
  const sample = `(SELECT text FROM tally WHERE text IS NOT NULL ORDER BY hash(text) LIMIT ${sampleSize})`;
  const texts = (await session.rows(`FROM ${sample}`)).map(({ text }) => String(text));
  const scored: { spec: ValueSpec; share: number }[] = [];
  for (const spec of candidates(texts)) {
    const [settled = spec] = spec.formats ? [] : await settleSpecs(session, sample, [{ column: 'text', spec }]);
    scored.push({
      spec,
      share: (await session.count(`SELECT count(${parseValue('text', settled)}) FROM ${sample}`)) / texts.length,
    });
  }
  const [best, ...others] = scored.sort((a, b) => b.share - a.share);
  if (!best || best.share < readableShare) {
    const marks = texts.some((text) => /^-?\d{1,3},\d{3}$/.test(text));
    return { spec: { type: 'text' }, ...(marks && { doubt: 'if these are numbers, set type: double and decimal' }) };
  }
  const rival = others.find(({ spec, share }) => share === best.share && spec.type === best.spec.type);
  return {
    spec: best.spec,
    ...(rival && { doubt: `the values also fit ${rival.spec.formats?.[0]}: check the order` }),
  };
}

/** Guesses a column's type from a sample of its distinct values, then measures all of them under that type. */
export async function profileColumn(session: Session, relation: string, column: string): Promise<ColumnProfile> {
  await session.run(`CREATE OR REPLACE TEMP TABLE tally AS
    SELECT ${cleanText(identifier(column), { type: 'text' })} AS text, count(*) AS times FROM ${relation} GROUP BY 1`);
  const { spec, doubt } = await guessType(session);
  const [settled = spec] = spec.formats ? [] : await settleSpecs(session, 'tally', [{ column: 'text', spec }]);
  const [row] = await session.rows(`SELECT sum(times) FILTER (text IS NULL) AS empty, count(text) AS kinds,
      sum(times) FILTER (text IS NOT NULL AND value IS NULL) AS unreadable,
      CAST(min(value) AS VARCHAR) AS minimum, CAST(max(value) AS VARCHAR) AS maximum
    FROM (SELECT *, ${parseValue('text', settled)} AS value FROM tally)`);
  return {
    spec,
    doubt,
    empty: Number(row?.empty ?? 0),
    distinct: Number(row?.kinds),
    unreadable: Number(row?.unreadable ?? 0),
    minimum: String(row?.minimum ?? ''),
    maximum: String(row?.maximum ?? ''),
  };
}

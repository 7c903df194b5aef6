// How words, numbers, periods and times are written in a language.
import type { Language, Measure, Report } from '../../pipeline/schema/report.js';
import type { Period } from '../answers.js';
import type { Amount } from '../figures.js';
import { contains, isWholeYears, type Span, spanOf } from '../periods.js';
import { english, type Words } from './english.js';
import { french } from './french.js';

const vocabularies: Readonly<Record<Language, Words>> = { en: english, fr: french };

const isNumeral = (text: string): text is `${number}` => !Number.isNaN(Number(text));

export class Wording {
  readonly words: Words;

  constructor(private readonly report: Pick<Report, 'language' | 'labels'>) {
    this.words = vocabularies[report.language];
  }

  amount(amount: Amount, { decimals, unit }: Pick<Measure, 'decimals' | 'unit'>): string {
    const digits = String(amount);
    if (!isNumeral(digits)) return '–';
    const options = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    return new Intl.NumberFormat(this.words.locale, options).format(digits) + (unit && `\u00a0${unit}`);
  }

  count(count: number): string {
    return this.amount(count, { decimals: 0, unit: '' });
  }

  seconds(seconds: number): string {
    if (seconds < 1) return this.amount(seconds * 1000, { decimals: 0, unit: 'ms' });
    return this.amount(seconds, { decimals: 1, unit: 's' });
  }

  day(day: string): string {
    const text = this.date(day, { dateStyle: 'long' });
    return this.words === french ? text.replace(/^1 /, '1er ') : text;
  }

  /** A query's label: as report.yml translates it, or in French the month or the day that it names. */
  label(label: string): string {
    if (Object.hasOwn(this.report.labels, label)) return this.report.labels[label] ?? label;
    if (this.words !== french || label.length === 4 || !spanOf(label)) return label;
    return this.date(label, label.length === 7 ? { month: 'short', year: 'numeric' } : { dateStyle: 'short' });
  }

  /** `declared` is report.yml's name for the query's default period. */
  period({ start, end, chosen, data }: Period, declared = ''): string {
    const { words } = this;
    const coversAll = data && contains({ start: start ?? data.start, end: end ?? data.end }, data);
    const isOneYear = start !== undefined && start.slice(0, 4) === end?.slice(0, 4);
    if (coversAll && !chosen && !isOneYear) return `${declared || words.allYears} (${this.months(data)})`;
    if (declared && !chosen) return declared;
    if (!start || !end) return start ? words.from(this.day(start)) : end ? words.until(this.day(end)) : words.anyDate;
    const text = isWholeYears({ start, end })
      ? this.months({ start, end })
      : words.between(this.day(start), this.day(end));
    const endsEarly = data && start <= data.end && data.end < end;
    return endsEarly ? `${text} (${words.dataUntil(this.month(data.end))})` : text;
  }

  private months(span: Span): string {
    const [first = '', last = ''] = [span.start, span.end].map((day) =>
      isWholeYears(span) ? day.slice(0, 4) : this.month(day),
    );
    return first === last ? first : this.words.between(first, last);
  }

  private month(day: string): string {
    return this.date(day, { month: 'long', year: 'numeric' });
  }

  private date(day: string, options: Intl.DateTimeFormatOptions): string {
    return new Date(day).toLocaleDateString(this.words.locale, { ...options, timeZone: 'UTC' });
  }
}

// The cron expressions of EventBridge Scheduler: which ones it takes, and when they fire.

interface Field {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly words?: readonly string[];
  /** What the whole field may be instead of a list, and how to say so. */
  readonly special?: readonly [RegExp, string];
}

const months = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'];
const days = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
const weekdayField: Field = {
  name: 'day of the week',
  from: 1,
  to: 7,
  words: days,
  special: [RegExp(`^(\\?|L|([1-7]|${days.join('|')})(L|#[1-5]))$`), 'one day with L or #1 to #5'],
};
const lastYear = 2199;
const fields: readonly Field[] = [
  { name: 'minute', from: 0, to: 59 },
  { name: 'hour', from: 0, to: 23 },
  {
    name: 'day of the month',
    from: 1,
    to: 31,
    special: [/^(\?|L(-\d\d?)?W?|([1-9]|[12]\d|3[01])W)$/, 'L, or one day with W'],
  },
  { name: 'month', from: 1, to: 12, words: months },
  weekdayField,
  { name: 'year', from: 1970, to: lastYear },
];

export const dayMilliseconds = 86_400_000;

const numberOf = (text: string, { words = [] }: Field): number =>
  /^\d+$/.test(text) ? Number(text) : words.indexOf(text) + 1 || Number.NaN;

/** The values of a list such as `1,8-17/2`. A range may go round the end, as `FRI-MON` does. */
function valuesOf(list: string, field: Field): Set<number> | undefined {
  const { from, to } = field;
  const size = to - from + 1;
  const values = new Set<number>();
  for (const item of list.split(',')) {
    const [matched, first, last, step] = /^(?:\*|(\w+)(?:-(\w+))?)(?:\/(\d+))?$/.exec(item) ?? [];
    const start = first ? numberOf(first, field) : from;
    const end = last ? numberOf(last, field) : first && !step ? start : to;
    if (!matched || ![start, end].every((each) => each >= from && each <= to) || Number(step) > to) return undefined;
    for (let offset = 0; offset <= (end - start + size) % size; offset += Number(step) || 1) {
      values.add(from + ((start - from + offset) % size));
    }
  }
  return values;
}

/** Whether `day` is the one that a form with `L`, `W` or `#` picks in its month. */
function isPicked(text: string, isWeekday: boolean, day: Date): boolean {
  const [date, weekday] = [day.getUTCDate(), day.getUTCDay() + 1];
  const length = new Date(Date.UTC(day.getUTCFullYear(), day.getUTCMonth() + 1, 0)).getUTCDate();
  if (text === '?') return true;
  if (isWeekday) {
    if (text === 'L') return weekday === 7;
    const [name = '', rank] = text.replace(/L$/, '').split('#');
    return weekday === numberOf(name, weekdayField) && (rank ? Math.ceil(date / 7) === +rank : date + 7 > length);
  }
  const named = text.startsWith('L') ? length - Number(/\d+/.exec(text) ?? 0) : Number.parseInt(text, 10);
  if (!text.endsWith('W') || named > length) return date === named;
  // The nearest day from Monday to Friday, within the month.
  const namedWeekday = (weekday - 1 + named - date + 35) % 7;
  if (namedWeekday === 6) return date === (named === 1 ? 3 : named - 1);
  return date === (namedWeekday > 0 ? named : named === length ? named - 2 : named + 1);
}

export interface Cron {
  /** In increasing order. */
  readonly hours: readonly number[];
  /** A day of the calendar is given as its midnight in UTC. */
  firesOn(day: Date): boolean;
}

/** Reads the six fields of an expression, or says what is wrong with them. */
export function parseCron(texts: readonly string[]): Cron | string {
  const lists = fields.map((field, index) => valuesOf(texts[index] ?? '', field));
  for (const [index, { name, from, to, special }] of fields.entries()) {
    if (lists[index] || special?.[0].test(texts[index] ?? '')) continue;
    return `the ${name} cannot be ${texts[index]}: it goes from ${from} to ${to}${special ? `, or is ${special[1]}` : ''}`;
  }
  const [, , dateText = '', , weekdayText = ''] = texts;
  if ((dateText === '?') === (weekdayText === '?'))
    return 'exactly one of the day of the month and the day of the week must be ?';
  const [, hours = [], dates, monthList, weekdays, years] = lists;
  return {
    hours: [...hours].sort((a, b) => a - b),
    firesOn: (day) =>
      Boolean(years?.has(day.getUTCFullYear()) && monthList?.has(day.getUTCMonth() + 1)) &&
      (dates?.has(day.getUTCDate()) ?? isPicked(dateText, false, day)) &&
      (weekdays?.has(day.getUTCDay() + 1) ?? isPicked(weekdayText, true, day)),
  };
}

/** The days on which it fires, from yesterday (it may still be that day somewhere) until `years` after the first. */
export function firingDays(cron: Cron, years: number, now = Date.now()): Date[] {
  const found: Date[] = [];
  let end = Date.UTC(lastYear + 1, 0);
  for (let time = now - (now % dayMilliseconds) - dayMilliseconds; time < end; time += dayMilliseconds) {
    if (!cron.firesOn(new Date(time))) continue;
    if (found.length === 0) end = Math.min(end, time + years * 366 * dayMilliseconds);
    found.push(new Date(time));
  }
  return found;
}

// When pipelines run. EventBridge Scheduler would refuse a wrong expression only in the middle of a deploy.
import type { LakehouseProps } from './props.js';

const nightly = 'cron(30 3 * * ? *)';
const paris = 'Europe/Paris';

export interface Timing {
  readonly expression: string;
  readonly timeZone: string;
}

/** Undefined when the pipeline is not scheduled. */
export function timingOf({ schedule, schedules, timeZone }: LakehouseProps, pipeline: string): Timing | undefined {
  const expression = new Map(Object.entries(schedules ?? {})).get(pipeline) ?? schedule ?? nightly;
  return expression === false ? undefined : { expression, timeZone: timeZone ?? paris };
}

interface Field {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly words?: readonly string[];
  /** What the whole field may be, instead of a list. */
  readonly special?: RegExp;
}

const months = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'];
const days = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
const fields: readonly Field[] = [
  { name: 'minute', from: 0, to: 59 },
  { name: 'hour', from: 0, to: 23 },
  { name: 'day of the month', from: 1, to: 31, special: /^(\?|L(-\d\d?)?W?|([1-9]|[12]\d|3[01])W)$/ },
  { name: 'month', from: 1, to: 12, words: months },
  {
    name: 'day of the week',
    from: 1,
    to: 7,
    words: days,
    special: RegExp(`^(\\?|L|([1-7]|${days.join('|')})(L|#[1-5]))$`),
  },
  { name: 'year', from: 1970, to: 2199 },
];

function isValid(text: string, { from, to, words = [], special }: Field): boolean {
  const isValue = (value: string) => (/^\d+$/.test(value) ? +value >= from && +value <= to : words.includes(value));
  const isItem = (item: string) => {
    const [matched, first, last, step] = /^(?:\*|(\w+)(?:-(\w+))?)(?:\/(\d+))?$/.exec(item) ?? [];
    const ends = [first, last].filter((end) => end !== undefined);
    return matched !== undefined && ends.every(isValue) && (step === undefined || +step <= to);
  };
  return special?.test(text) || text.split(',').every(isItem);
}

/** The hours of the clock that the zone skips on some day of the coming year. */
function skippedHours(timeZone: string): Set<number> {
  const clock = new Intl.DateTimeFormat('en', { timeZone, hour: 'numeric', hourCycle: 'h23' });
  const now = Date.now();
  const hours = Array.from({ length: 366 * 24 }, (_, index) => Number(clock.format(now + index * 3_600_000)));
  return new Set(hours.flatMap((hour, index) => (hours[index + 1] === (hour + 2) % 24 ? (hour + 1) % 24 : [])));
}

function expressionProblem(expression: string, timeZone: string): string | undefined {
  if (/^rate\([1-9]\d* (minute|hour|day)s?\)$/.test(expression)) return undefined;
  const parts = /^cron\((.*)\)$/.exec(expression)?.[1]?.toUpperCase().split(' ') ?? [];
  if (parts.length !== 6) return `give six fields as in ${nightly}, or rate(6 hours), or false`;
  for (const [index, field] of fields.entries()) {
    const text = parts[index] ?? '';
    if (!isValid(text, field)) return `the ${field.name} cannot be ${text}: it goes from ${field.from} to ${field.to}`;
  }
  const [, hour = '', day, month = '', weekday] = parts;
  if ((day === '?') === (weekday === '?'))
    return 'exactly one of the day of the month and the day of the week must be ?';
  const monthIndex = /^\d+$/.test(month) ? +month - 1 : months.indexOf(month);
  const longest = monthIndex < 0 ? 31 : new Date(Date.UTC(2000, monthIndex + 1, 0)).getUTCDate();
  if (Number(day) > longest) return `that month has no day ${day}`;
  if (/^\d+$/.test(hour) && skippedHours(timeZone).has(+hour)) {
    const clock = hour.padStart(2, '0');
    return `${timeZone} has no ${clock}:00 to ${clock}:59 one night a year: choose another hour`;
  }
  return undefined;
}

function isTimeZone(timeZone: string): boolean {
  try {
    // Node also takes offsets and any case. Scheduler is documented to take only the names of the IANA database.
    const known = new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
    return /^[A-Z]/.test(timeZone) && (known === timeZone || known.toLowerCase() !== timeZone.toLowerCase());
  } catch {
    return false;
  }
}

export function* scheduleProblems({ schedule, schedules, timeZone = paris }: Omit<LakehouseProps, 'pipelines'>) {
  const isKnown = isTimeZone(timeZone);
  if (!isKnown) yield `timeZone is "${timeZone}": give a name such as ${paris} or Indian/Reunion`;
  const named = Object.entries(schedules ?? {}).map(([name, each]) => [`schedules.${name}`, each] as const);
  for (const [name, expression] of [['schedule', schedule ?? nightly] as const, ...named]) {
    const problem = expression !== false && expressionProblem(expression, isKnown ? timeZone : 'UTC');
    if (problem) yield `${name} is "${expression}": ${problem}`;
  }
}

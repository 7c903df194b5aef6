// When pipelines run. EventBridge Scheduler would refuse a wrong expression only in the middle of a deploy.
import { type Cron, dayMilliseconds, firingDays, parseCron } from './cron.js';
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

const rate = /^rate\(([1-9]\d*) (minute|hour|day)s?\)$/;
const hourMilliseconds = 3_600_000;

/** Within this many years, each date falls on each day of the week, 29 February aside. */
const cycleYears = 12;

function cronOf(expression: string): Cron | string {
  const texts = /^cron\((.*)\)$/.exec(expression)?.[1]?.toUpperCase().split(' ') ?? [];
  return texts.length === 6 ? parseCron(texts) : `give six fields as in ${nightly}, or rate(6 hours), or false`;
}

/** Whether the zone's clocks skip this hour on one of these days. */
function isSkipped(hour: number, days: readonly Date[], timeZone: string): boolean {
  const clock = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' });
  const offsetAt = (time: number) => Date.parse(`${clock.format(time).replace(' ', 'T')}Z`) - time;
  return days.some((day) => {
    const shown = day.getTime() + hour * hourMilliseconds;
    const offsets = [offsetAt(shown - dayMilliseconds), offsetAt(shown + dayMilliseconds)];
    return offsets[0] !== offsets[1] && offsets.every((offset) => offsetAt(shown - offset) !== offset);
  });
}

function expressionProblem(expression: string, timeZone: string): string | undefined {
  if (rate.test(expression)) return undefined;
  const cron = cronOf(expression);
  if (typeof cron === 'string') return cron;
  const days = firingDays(cron, cycleYears);
  if (days.length === 0) return 'no day to come has that date, so it would never fire';
  // With several hours, the day still has its other runs.
  const [hour = 0, ...others] = cron.hours;
  if (others.length > 0 || !isSkipped(hour, days, timeZone)) return undefined;
  const clock = String(hour).padStart(2, '0');
  return `${timeZone} has no ${clock}:00 to ${clock}:59 one night a year: choose another hour`;
}

/** The most hours that pass between two runs of a valid schedule. Infinity if it fires in one hour alone. */
export function longestPause(expression: string): number {
  const [, count, unit] = rate.exec(expression) ?? [];
  if (count) return Math.ceil(Number(count) * (unit === 'day' ? 24 : unit === 'hour' ? 1 : 1 / 60));
  const cron = cronOf(expression);
  if (typeof cron === 'string') throw new Error(cron);
  const hours = firingDays(cron, cycleYears).flatMap((day) =>
    cron.hours.map((hour) => day.getTime() / hourMilliseconds + hour),
  );
  const pauses = hours.slice(1).map((hour, index) => hour - (hours[index] ?? hour));
  return pauses.reduce((longest, pause) => Math.max(longest, pause), 0) || Number.POSITIVE_INFINITY;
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

import { expect, test } from 'vitest';
import { deadlineFor } from '../../lib/infra/alarms.js';
import { firingDays, parseCron } from '../../lib/infra/cron.js';
import { longestPause, scheduleProblems } from '../../lib/infra/schedule.js';

const problemsOf = (props) => [...scheduleProblems(props)].join('\n');

test.each([
  'cron(0/15 8-17 ? * MON-FRI *)',
  'cron(30 3 L * ? *)',
  'cron(30 3 15W jan,JUL ? 2030-2190)',
  'cron(0 4 ? * 6L *)',
  'cron(0 4 ? * SUN#1 *)',
  'cron(0 */2 29 2 ? *)',
  'cron(30 2 ? * MON-FRI *)',
  'cron(30 2 1 * ? *)',
  'rate(6 hours)',
])('the schedule %s is taken', (schedule) => {
  expect(problemsOf({ schedule })).toBe('');
});

test.each([
  ['30 3 * * *', 'give six fields'],
  ['cron(30 3 * * *)', 'give six fields'],
  ['rate(0 hours)', 'give six fields'],
  ['cron(3 30 * * ? *)', 'the hour cannot be 30: it goes from 0 to 23'],
  ['cron(60 3 * * ? *)', 'the minute cannot be 60'],
  ['cron(1,,2 3 * * ? *)', 'the minute cannot be 1,,2'],
  ['cron(? 3 * * ? *)', 'the minute cannot be ?'],
  ['cron(30 3 ? * 0 *)', 'the day of the week cannot be 0'],
  ['cron(30 3 ? * LUN *)', 'the day of the week cannot be LUN'],
  ['cron(30 3 ? * 3#1,6#3 *)', 'the day of the week cannot be'],
  ['cron(30 3 * * ? 26)', 'the year cannot be 26'],
  ['cron(30 3 * * * *)', 'exactly one of'],
  ['cron(30 3 ? * ? *)', 'exactly one of'],
  ['cron(30 3 31 APR ? *)', 'no day to come has that date'],
  ['cron(30 3 * * ? 2020)', 'no day to come has that date'],
  [
    'cron(30 3 ? * MON#6 *)',
    'the day of the week cannot be MON#6: it goes from 1 to 7, or is one day with L or #1 to #5',
  ],
  ['cron(30 2 ? * SUN *)', 'Europe/Paris has no 02:00'],
])('the schedule %s is refused: %s', (schedule, reason) => {
  expect(problemsOf({ schedules: { chu: schedule } })).toContain(`schedules.chu is "${schedule}": ${reason}`);
});

test("the hour that is refused is the one that the time zone skips, and the zone's name must be exact", () => {
  const at = (hour: number, timeZone: string) => problemsOf({ schedule: `cron(30 ${hour} * * ? *)`, timeZone });
  expect([at(2, 'Indian/Reunion'), at(2, 'Europe/London'), at(2, 'UTC')]).toEqual(['', '', '']);
  expect(at(1, 'Europe/London')).toContain('Europe/London has no 01:00 to 01:59');
  for (const zone of ['Paris', 'Europe/paris', '+01:00']) expect(at(4, zone)).toContain(`timeZone is "${zone}"`);
});

// May 2027 starts on a Saturday, and October 2027 ends on a Sunday.
test.each([
  ['L 5 ?', [31]],
  ['L-2 5 ?', [29]],
  ['1W 5 ?', [3]],
  ['15W 5 ?', [14]],
  ['16W 5 ?', [17]],
  ['LW 10 ?', [29]],
  ['28/2 5 ?', [28, 30]],
  ['? 5 6L', [28]],
  ['? MAY SUN#2', [9]],
  ['? 2 SAT-SUN', [6, 7, 13, 14, 20, 21, 27, 28]],
])('in 2027, the days %s are %s', (days, expected) => {
  const cron = parseCron(`0 4 ${days} 2027`.split(' '));
  expect(firingDays(cron, 1, Date.UTC(2026, 0)).map((day) => day.getUTCDate())).toEqual(expected);
});

test.each([
  ['cron(30 3 * * ? *)', 26],
  ['rate(15 minutes)', 26],
  ['rate(2 days)', 50],
  ['cron(0 6 ? * MON-FRI *)', 74],
  ['cron(0 6,18 ? * MON-FRI *)', 62],
  ['cron(0 6 ? * MON *)', 168],
  ['cron(0 6 1 * ? *)', undefined],
  ['cron(0 6 1 1 ? 2199)', undefined],
])('under %s, NoRelease rings after %s hours', (schedule, hours) => {
  expect(deadlineFor(longestPause(schedule))?.toHours()).toBe(hours);
});

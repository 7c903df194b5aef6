/** How a number cell is shown: as a date, a time of day, a duration, a plain number, or a code of that many digits. */
export type NumberStyle = 'date' | 'time' | 'duration' | 'number' | { readonly digits: number };

const within = (id: number, ...ranges: [number, number][]) => ranges.some(([first, last]) => id >= first && id <= last);

/** `code` is absent for the formats that are built in, which only their id names. */
export function numberStyle(id: number, code: string | undefined): NumberStyle {
  if (code === undefined) {
    if (within(id, [14, 17], [22, 22], [27, 31], [34, 36], [50, 58])) return 'date';
    if (id === 46) return 'duration';
    return within(id, [18, 21], [32, 33], [45, 47]) ? 'time' : 'number';
  }
  if (/^0{2,40}$/.test(code)) return { digits: code.length };
  const letters = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard/gi, '');
  if (/\[[hms]+\]/i.test(letters)) return 'duration';
  if (/[yd]|mmm/i.test(letters)) return 'date';
  return /[hs]/i.test(letters) ? 'time' : 'number';
}

/** How a workbook counts days. Excel's 1900 system has a 29 February 1900 that never was; LibreOffice's does not. */
export type DateSystem = '1899' | '1900' | '1904';

const millisecondsInDay = 86_400_000;

/** `HH:mm:ss`, where the hours may pass 23. */
function durationText(days: number): string {
  const milliseconds = Math.round(Math.abs(days) * millisecondsInDay);
  const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0');
  const rest = new Date(milliseconds % 3_600_000).toISOString().slice(13, 23).replace('.000', '');
  return `${days < 0 && milliseconds > 0 ? '-' : ''}${hours}${rest}`;
}

/** Undefined for a number that is no date. */
function dateText(serial: number, system: DateSystem): string | undefined {
  if (serial >= 0 && serial < 1 && system !== '1904') return durationText(serial);
  const isEarly = system === '1900' && serial >= 1 && serial < 61;
  const epoch = system === '1904' ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, isEarly ? 31 : 30);
  const date = new Date(epoch + Math.round(serial * millisecondsInDay));
  if ((isEarly && serial >= 60) || !(date.getUTCFullYear() >= 1000 && date.getUTCFullYear() <= 9999)) return undefined;
  const iso = date.toISOString();
  const [day, time] = [iso.slice(0, 10), iso.slice(11, 23).replace('.000', '')];
  return time === '00:00:00' ? day : `${day} ${time}`;
}

/** A number cell as the text that a CSV would hold. */
export function numberText(stored: string, style: NumberStyle, system: DateSystem): string {
  const value = Number(stored);
  if (stored.trim() === '' || !Number.isFinite(value)) return stored;
  // A sum of times is often left in the format of a time of day. Past two months, it is a date with its time.
  if ((style === 'duration' || (style === 'time' && value < 61)) && Math.abs(value) < 1e7) return durationText(value);
  if (style === 'date' || style === 'time') return dateText(value, system) ?? String(value);
  // A spreadsheet keeps 15 digits. Written in full, a longer id would look whole and be wrong.
  if (Math.abs(value) >= 1e15) return value.toExponential().toUpperCase();
  const padded = typeof style === 'object' && Number.isInteger(value) && value >= 0;
  if (padded) return String(value).padStart(style.digits, '0');
  const [, sign, digits, exponent] = /^(-?)([\d.]+)e-(\d+)$/.exec(String(value)) ?? [];
  return digits ? `${sign}0.${'0'.repeat(Number(exponent) - 1)}${digits.replace('.', '')}` : String(value);
}

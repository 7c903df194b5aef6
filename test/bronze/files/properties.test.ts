import { isAscii, isUtf8 } from 'node:buffer';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { windows1252Decoder } from '../../../lib/bronze/files/text/windows-1252.js';
import { DataError } from '../../../lib/pipeline/errors.js';
import { runs } from '../../engine/values/fuzzing.js';
import { layoutOf, people, readContent, sourceOf } from './reading.js';
import { workbook } from './workbook.js';

const textOf = (units: string[], maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' });
const lineEnd = fc.constantFrom('\n', '\r\n', '\r');
const encoding = fc.constantFrom('utf-8', 'windows-1252', 'utf-16le', 'utf-16be');
const header = ['id', 'prenom', 'ville'];
const cell = textOf([...'ab1 é’œ€;,§|\t"\n\\\''], 6);
const table = fc
  .array(fc.tuple(cell, cell), { minLength: 1, maxLength: 6 })
  .map((rows) => rows.map((row, index) => [`n${index}`, ...row]));

/** Some Windows-1252 text, such as `é’’`, is valid UTF-8 too. Nothing in the bytes tells which was meant. */
function isUtf8ByChance(bytes: Buffer, name: string): boolean {
  const lines = bytes
    .toString('latin1')
    .split(/[\r\n]/)
    .map((line) => Buffer.from(line, 'latin1'));
  return name === 'windows-1252' && lines.some((line) => isUtf8(line) && !isAscii(line));
}

it('reads back any table, in any dialect and encoding', () => {
  const form = fc.record({
    ...{ delimiter: fc.constantFrom(';', ',', '\t', '|', '§'), end: lineEnd, encoding, title: fc.boolean() },
    ...{ addBOM: fc.boolean(), quoteAll: fc.boolean(), lastEnd: fc.boolean(), gzip: fc.boolean() },
    escape: fc.constantFrom('double' as const, 'backslash' as const),
  });
  const property = fc.asyncProperty(table, form, async (rows, { delimiter, end, ...form }) => {
    const escaped = (text: string) =>
      form.escape === 'double' ? text.replaceAll('"', '""') : text.replace(/["\\]/g, '\\$&');
    const field = (text: string) =>
      form.quoteAll || /["\n]/.test(text) || text.includes(delimiter) ? `"${escaped(text)}"` : text;
    const records = [...(form.title ? [['Titre']] : []), header, ...rows].map((row) => row.map(field).join(delimiter));
    // Such a row cannot be told from several rows with stray quotes, and is set aside.
    fc.pre(
      !records.some(
        (text) => text.includes('\n') && text.split('\n').every((line) => !line || line.split(delimiter).length === 3),
      ),
    );
    const bytes = iconv.encode(
      (records.join('\n') + (form.lastEnd ? '\n' : '')).replaceAll('\n', end),
      form.encoding,
      form,
    );
    fc.pre(!isUtf8ByChance(bytes, form.encoding));
    const source = form.escape === 'double' ? people : { ...people, escape: form.escape };
    const lineOf = (index: number) =>
      records
        .slice(0, index - rows.length)
        .join('\n')
        .split('\n').length + 1;
    const read = await readContent(form.gzip ? gzipSync(bytes) : bytes, source);
    expect(read.rows).toEqual(rows.map((row, index) => [lineOf(index), ...row.map((text) => text || null)]));
  });
  return fc.assert(property, runs(60));
});

it('decodes any bytes as Windows-1252 does, whichever lines it sets aside to examine', () => {
  const line = fc.string({
    unit: fc.oneof(fc.constantFrom(...'aaaa\r\n'), fc.nat(255).map(String.fromCharCode)),
    size: 'medium',
  });
  const property = fc.property(line, (text) => {
    const bytes = Buffer.from(`${text}\n`, 'latin1');
    const decode = (part: string) => iconv.decode(Buffer.from(part, 'latin1'), 'windows-1252');
    const lettersOf = (part: string) => part.match(/[\xc0-\xfc]/g)?.length ?? 0;
    const examined: string[] = [];
    const { utf8, letters } = windows1252Decoder((part) => {
      examined.push(part);
      return decode(part);
    })(bytes);
    expect(utf8.toString()).toBe(decode(`${text}\n`));
    expect(letters + lettersOf(examined.join(''))).toBe(lettersOf(text));
    const mayBeUtf8 = (part: string) => /[\xc2-\xf4][\x80-\xbf]/.test(part);
    expect(examined.filter(mayBeUtf8)).toEqual(text.split(/[\r\n]/).filter(mayBeUtf8));
  });
  fc.assert(property, runs(500));
});

it('reads back any table from a workbook', () => {
  const property = fc.asyncProperty(table, async (rows) => {
    const read = await readContent(workbook({ Feuil1: [header, ...rows] }));
    expect(read.values).toEqual(rows.map((row) => row.map((text) => (text.trim() ? text : null))));
  });
  return fc.assert(property, runs(15));
});

it('reads back any fixed-width table', () => {
  const source = sourceOf(
    layoutOf(
      header.map((name, index) => ({ name, position: [index * 6 + 1, index * 6 + 6] })),
      'fixed',
    ),
  );
  const field = textOf([...'ab1 é’,;"'], 6);
  const rows = fc
    .array(fc.tuple(field, field), { minLength: 1, maxLength: 5 })
    .map((all) => all.map((row) => ['id0000', ...row]));
  const property = fc.asyncProperty(rows, lineEnd, encoding, async (all, end, name) => {
    const content = iconv.encode(all.map((row) => row.map((text) => text.padEnd(6)).join('')).join(end), name, {
      addBOM: true,
    });
    fc.pre(!isUtf8ByChance(content, name));
    expect((await readContent(content, source)).values).toEqual(
      all.map((row) => row.map((text) => text.trimEnd() || null)),
    );
  });
  return fc.assert(property, runs(30));
});

it('accounts for every line of any bytes, or refuses the file', () => {
  const noise = textOf([...'aa;;;""\n\n\r \0\xe9\xc3\xff,', '\xef\xbb\xbf', ';b;c\n'], 60);
  const property = fc.asyncProperty(noise, async (body) => {
    // A mark that tells its own line goes after each letter `a`.
    const lines = `id;prenom;ville\n${body}`
      .split(/(?<=\n|\r(?!\n))/)
      .map((line, index) => line.replaceAll('a', `<${index + 1}>`));
    const read = await readContent(Buffer.from(lines.join(''), 'latin1')).catch((error: unknown) => {
      if (error instanceof DataError && !/stored/.test(error.message)) return undefined;
      throw error;
    });
    if (!read) return;
    expect(read.counts).toEqual({
      read: read.rows.length + read.rejects.length,
      written: read.rows.length,
      rejected: read.rejects.length,
      filtered: 0,
    });
    const kept = [...read.rows, ...read.rejects]
      .sort((a, b) => Number(a[0]) - Number(b[0]))
      .map(([line, ...texts]) => ({ line, text: texts.join() }));
    expect(kept.flatMap(({ text }) => text.match(/<\d+>/g) ?? [])).toEqual(lines.join('').match(/<\d+>/g) ?? []);
    for (const { line, text } of kept)
      expect(text.split(/[\r\n]/)[0]?.match(/<(\d+)>/)?.[1] ?? String(line)).toBe(String(line));
  });
  return fc.assert(property, runs(100));
});

it('refuses or reads a damaged archive, and never misreads it', () => {
  const whole = [workbook({ Feuil1: [header, [1, 'Zoé', 'Pau']] }), gzipSync('id;prenom;ville\n1;Zoé;Pau\n')];
  const property = fc.asyncProperty(fc.constantFrom(...whole), fc.nat(), fc.nat(255), async (bytes, at, byte) => {
    const read = await readContent(bytes.with(at % bytes.length, byte), people).catch((error: unknown) => error);
    if (!(read instanceof DataError)) expect(read).toMatchObject({ values: [['1', 'Zoé', 'Pau']] });
  });
  return fc.assert(property, runs(40));
});

it('filters the same years from bytes as in SQL', () => {
  const part = (...choices: string[]) => fc.constantFrom(...choices);
  const day = fc
    .tuple(
      part('1900', '2000', '2018', '2019', '2020', '0000', '201x'),
      part('00', '02', '12', '13'),
      part('00', '28', '29', '31', '1 '),
      part('-', '', '/'),
    )
    .map(([year, month, date, mark]) => [year, month, date].join(mark));
  const formats = fc.subarray(['ddMMyyyy', 'yyyyMMdd', 'dd/MM/yyyy']);
  const property = fc.asyncProperty(
    fc.array(day, { minLength: 40, maxLength: 40 }),
    formats,
    async (days, declared) => {
      const source = sourceOf(layoutOf(['id', { name: 'jour', value: { type: 'date', formats: declared } }]), {
        years: { column: 'jour', from: '', to: '' },
      });
      // A leading space leaves the value to the parser.
      const kept = async (space: string) => {
        const read = await readContent(`id;jour\n${days.map((each) => `1;${space}${each}\n`).join('')}`, source, {
          years: { from: 2019, to: 2019 },
        });
        return read.rows.map(([line]) => line);
      };
      expect(await kept('')).toEqual(await kept(' '));
    },
  );
  return fc.assert(property, runs(8));
});

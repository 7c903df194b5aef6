import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { layoutOf, people, readContent, sourceOf } from './reading.js';

const text = 'id;prenom;ville\n1;Zoé;L’Haÿ – cœur\n2;Noël;\n';
const values = [
  ['1', 'Zoé', 'L’Haÿ – cœur'],
  ['2', 'Noël', null],
];
const windows = (content: string) => iconv.encode(content, 'windows-1252');

describe('a table reads the same', () => {
  it.each<[string, string | Buffer]>([
    ['in UTF-8', text],
    ['with a byte-order mark', `\uFEFF${text}`],
    ['in UTF-16', iconv.encode(text, 'utf-16le', { addBOM: true })],
    ['in big-endian UTF-16 with no mark', iconv.encode(text, 'utf-16be')],
    ['in UTF-32', iconv.encode(text, 'utf-32le', { addBOM: true })],
    ['in Windows-1252', Buffer.from('id;prenom;ville\n1;Zo\xe9;L\x92Ha\xff \x96 c\x9cur\n2;No\xebl;\n', 'latin1')],
    ['with lines of both encodings', Buffer.concat([windows(text.slice(0, -8)), Buffer.from(text.slice(-8))])],
    ['with both encodings in a line', Buffer.concat([Buffer.from(text.slice(0, 22)), windows(text.slice(22))])],
    ['with commas', text.replaceAll(';', ',')],
    ['with tabs', text.replaceAll(';', '\t')],
    ['with bars', text.replaceAll(';', '|')],
    ['with §', text.replaceAll(';', '§')],
    ['with § in Windows-1252', windows(text.replaceAll(';', '§'))],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['with CR', text.replaceAll('\n', '\r')],
    ['with mixed line ends', text.replace('\n', '\r\n')],
    ['with no final newline', text.trimEnd()],
    ['with a sep= line', `sep=:\n${text.replaceAll(';', ':')}`],
    ['gzipped', gzipSync(text)],
    ['with every field quoted', text.replace(/[^;\n]+/g, '"$&"').replace(/;\n/, ';""\n')],
    ['with spaces around quotes', text.replace('Zoé', ' "Zoé" ')],
    ['under a title', `Liste, au 1er mars;;\n"Export "brut\n\n${text}`],
    ['with empty rows and rows of separators', `${text.replace('\n2', '\n\n;;\n ; \n"";"";""\n2')};;\n\x1a`],
    ['with its header repeated', text.replace('\n2', '\n\uFEFF"ID";Prénom;VILLE\n2')],
    ['with trailing separators', text.replaceAll('\n', ';;\n')],
    ['with trailing separators on the rows alone', text.replaceAll('\n', ';\n').replace(';\n', '\n')],
    ['with a trailing separator on the header alone', text.replace('\n', ';\n')],
    ['with headers in another order and spelling', ' VILLE ;Pré-nom;Id\nL’Haÿ – cœur;Zoé;1\n;Noël;2\n'],
  ])('%s', async (_, content) => {
    expect(await readContent(content)).toMatchObject({ values, counts: { read: 2, rejected: 0 }, extraColumns: [] });
  });
});

describe('an encoding', () => {
  it('is decoded rightly when its first non-UTF-8 byte comes after 100 MB', async () => {
    const source = sourceOf(layoutOf(['id', { name: 'jour', value: { type: 'date' } }, 'ville']), {
      years: { column: 'jour', from: '', to: '' },
    });
    const filler = Buffer.from(`1;2001-01-01;é${'x'.repeat(1000)}\n`.repeat(104_000));
    const content = Buffer.concat([
      Buffer.from('id;jour;ville\n1;2019-01-01;Sète\n'),
      filler,
      windows('2;2019-01-01;Sète\n'),
    ]);
    expect((await readContent(content, source, { years: { from: 2019, to: 2019 } })).rows).toEqual([
      [2, '1', '2019-01-01', 'Sète'],
      [104_003, '2', '2019-01-01', 'Sète'],
    ]);
  });

  it('is decoded rightly over many chunks, with quoted line breaks across them', async () => {
    const rows = Array.from({ length: 3000 }, (_, index) => [
      String(index),
      `é${'x'.repeat(900)}\n«\u00a0santé\u00a0»`,
      `œ${index}`,
    ]);
    const content = `id;prenom;ville\n${rows.map(([id, long, last]) => `${id};"${long}";${last}\n`).join('')}`;
    expect((await readContent(windows(content))).values).toEqual(rows);
  });

  it.each(['RENÉ\u00a0', 'é§œ', 'à\u00a0€'])(
    'is not taken for UTF-8 where Windows-1252 spells it by chance: %s',
    async (value) => {
      expect((await readContent(windows(`${text}3;${value};\n`))).values[2]).toEqual(['3', value, null]);
    },
  );

  it('is not taken for UTF-8 in a last line that ends with punctuation', async () => {
    expect((await readContent(windows(`${text}3;x;santé…»`))).values[2]).toEqual(['3', 'x', 'santé…»']);
  });

  it.each([
    ['cp850', 'Hélène'],
    ['macintosh', 'Hélène'],
    ['cp932', '九門表セゥェゲ'],
    ['gbk', 'Hélène'],
    ['windows-1251', 'Елена'],
  ])('such as %s is refused until it is declared', async (encoding, name) => {
    const content = iconv.encode(`id;prenom;ville\n1;${name};Pau\n`, encoding);
    await expect(readContent(content)).rejects.toThrow(/people.csv: its accents are neither.*`encoding`/);
    expect((await readContent(content, { ...people, encoding })).values).toEqual([['1', name, 'Pau']]);
  });

  it('is still UTF-8 with a stray byte', async () => {
    expect((await readContent(Buffer.concat([Buffer.from(`${text}3;A;`), Buffer.of(0x9d)]))).values).toEqual([
      ...values,
      ['3', 'A', '\uFFFD'],
    ]);
  });
});

describe('a row', () => {
  it('keeps its true line after a title and a quoted line break', async () => {
    const read = await readContent('Titre\r\n\r\nid;prenom;ville\r\n1;"a;""b""\r\nc";x\r\n2;y\r\n3;z;15" nord\r\n');
    expect(read.rows).toEqual([
      [4, '1', 'a;"b"\nc', 'x'],
      [7, '3', 'z', '15" nord'],
    ]);
    expect(read.rejects).toEqual([[6, 'too_few_fields', '2;y']]);
  });

  it.each([
    ['too_few_fields', '2;b'],
    ['too_many_fields', '2;b;c;d'],
    ['too_many_fields', '2;12;5;'],
    ['unclosed_quote', '2;"b;c'],
    ['stray_quote', '2;"b" c;d'],
    ['nul_byte', '2;b\0;c'],
  ])('with %s is set aside, and the next ones are read', async (rule, row) => {
    for (const last of ['y', '"y"']) {
      const read = await readContent(`id;prenom;ville\n1;a;x\n${row}\n3;c;x\n4;d;${last}\n`);
      expect(read.rejects).toEqual([[3, rule, row]]);
      expect(read.rows.map(([line]) => line)).toEqual([2, 4, 5]);
      expect(read.counts).toEqual({ read: 4, written: 3, rejected: 1, filtered: 0 });
    }
  });

  it('is not swallowed between two stray quotes', async () => {
    const read = await readContent('id;prenom;ville\n1;"a;x\n2;b;x\n3;15";x\n4;d;x\n');
    expect(read.rejects.map(([line, rule]) => `${line} ${rule}`)).toEqual([
      '2 ambiguous_quote',
      '3 ambiguous_quote',
      '4 ambiguous_quote',
    ]);
    expect(read.values).toEqual([['4', 'd', 'x']]);
  });

  it('that a sort moved above the header is not taken for a title', async () => {
    expect((await readContent(`0;Ana;Nice\n${text}`)).rejects).toEqual([[1, 'above_header', '0;Ana;Nice']]);
  });

  it('carries its provenance, the columns of its name and those that nobody declared', async () => {
    const source = { ...people, fromName: { annee: '(\\d{4})\\.csv$' } };
    const read = await readContent('id;Note (€);prenom;note;;ville\n1;a; Zoé ;b;c;Pau\n', source, {
      name: '2001/People-2019.CSV.gz',
    });
    expect(read).toMatchObject({
      columns: ['id', 'prenom', 'ville', 'annee'],
      extraColumns: ['Note (€)', 'note', '(column 5, no header)'],
    });
    expect(read.all).toEqual([
      {
        ...{
          id: '1',
          prenom: ' Zoé ',
          ville: 'Pau',
          annee: '2019',
          extra_note: 'a',
          extra_note_4: 'b',
          extra_5: 'c',
          _line: '2',
        },
        ...{ ingestion_timestamp: '2024-03-01 10:00:00', source_system: 'files', source_table: 'people' },
      },
    ]);
  });
});

describe('a quote written with a backslash', () => {
  const content = String.raw`id;prenom;ville
1;"dit \"oui\"; puis non";"C:\\"
2;a\b;"a\b"
`;

  it('is detected', async () => {
    expect((await readContent(content)).values).toEqual([
      ['1', 'dit "oui"; puis non', 'C:\\'],
      ['2', 'a\\b', 'a\\b'],
    ]);
  });

  it('is not seen in a field that merely ends with a backslash', async () => {
    expect((await readContent('id;prenom;ville\n1;"C:\\";"\\\\x"\n')).values).toEqual([['1', 'C:\\', '\\\\x']]);
  });

  it('is malformed when the source says that quotes are doubled', async () => {
    expect((await readContent(content, { ...people, escape: 'double' })).counts).toMatchObject({ rejected: 1 });
  });
});

it('reads a declared separator that shares its first byte with other characters', async () => {
  const read = await readContent('id¤prenom¤ville\n1¤37°§¤"a¤b"\n', { ...people, delimiter: '¤' });
  expect(read.values).toEqual([['1', '37°§', 'a¤b']]);
});

it('skips the declared lines, and fills the rows of a ragged file', async () => {
  const read = await readContent('N°;Le prénom;La ville\nid;prenom;ville\n1\n2;b;c\n3;b;c;d\n', {
    ...people,
    skipLines: 1,
    ragged: true,
  });
  expect(read.values).toEqual([
    ['1', null, null],
    ['2', 'b', 'c'],
  ]);
  expect(read.rejects).toEqual([[5, 'too_many_fields', '3;b;c;d']]);
});

describe('headers that are nearly alike', () => {
  const from = (...headers: string[]) =>
    sourceOf(layoutOf(headers.map((header, index) => ({ name: `c${index}`, headers: [header] }))));

  it.each([
    ['age<18;age>=18', ['age>=18', 'age<18'], ['2', '1']],
    ['Age < 18;Age ≥ 18', ['age>=18'], ['2']],
    ['Décès (%);Décès', ['deces', 'Décès (%)'], ['2', '1']],
    ['Nom;nom', ['nom', 'Nom'], ['2', '1']],
    ['1-5 j;15 j', ['15 j', '1-5 j'], ['2', '1']],
    ['total;total', ['total', '(column 2)'], ['1', '2']],
    [';total', ['total', '(column 1)'], ['2', '1']],
    ['Prix (€);n', ['prix', 'n'], ['1', '2']],
  ])('such as %s are told apart', async (header, declared, row) => {
    expect((await readContent(`${header}\n1;2\n`, from(...declared))).values).toEqual([row]);
  });

  it.each([
    ['id;n;age>=18', ['id', 'n', 'age<18'], /column age<18 is missing/],
    ['id;n;Décès (%)', ['id', 'Décès', 'Décès (%)'], /column Décès is missing/],
    ['id;total;total', ['id', 'total'], /both stand for/],
  ])('such as %s never stand for each other', async (header, declared, cause) => {
    await expect(readContent(`${header}\n1;2;3\n`, from(...declared))).rejects.toThrow(cause);
  });
});

describe('a file with several types of record', () => {
  const sites = 'site;1;Pau;64;a;b;c;d\n'.repeat(300);
  const content = `finess;etalab;111;2026\n${sites}geo;1;4.5\nsit\n`;
  const typed = (read: string, skip: string, columns: string[]) =>
    sourceOf(layoutOf(columns, 'ordered'), { recordTypes: { read, skip: [skip] } });

  it('gives the rows of one type, counts the skipped ones and quarantines the others', async () => {
    const read = await readContent(content, typed('site', 'geo', [...'abcdefgh']));
    expect(read.counts).toEqual({ read: 302, written: 300, rejected: 1, filtered: 1 });
    expect(read.rejects).toEqual([[303, 'unknown_record_type', 'sit']]);
  });

  it('gives a type that comes only far down', async () => {
    expect((await readContent(content, typed('geo', 'site', [...'abc']))).rows).toEqual([[302, 'geo', '1', '4.5']]);
  });

  it('needs no setting for a short banner alone', async () => {
    const read = await readContent(`finess;etalab;111;2026\n${sites}`, sourceOf(layoutOf([...'abcdefgh'], 'ordered')));
    expect(read).toMatchObject({ bannerLine: 1, counts: { read: 300, rejected: 0 } });
  });
});

describe('a file with no header', () => {
  const links = sourceOf(layoutOf(['source', 'target', 'clicks'], 'ordered'), { quoting: false });

  it('may hold quotes as ordinary characters', async () => {
    expect((await readContent('"Heroes"_(song)\tNaN\t12\nnull\t"a,b,c\t3\nx\t4\n', links)).rows).toEqual([
      [1, '"Heroes"_(song)', 'NaN', '12'],
      [2, 'null', '"a,b,c', '3'],
    ]);
  });

  it('may have been given one', async () => {
    expect((await readContent('Target;Source;Clicks\nb;a;1\n', links)).rows).toEqual([[2, 'a', 'b', '1']]);
  });
});

it('reads a decimal comma in a file of one column', async () => {
  expect((await readContent('prix\n1,5\n2,5\n', sourceOf(layoutOf(['prix'])))).values).toEqual([['1,5'], ['2,5']]);
});

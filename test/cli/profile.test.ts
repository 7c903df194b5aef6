import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, it, vi } from 'vitest';
import { parse } from 'yaml';
import { addProfileCommand } from '../../lib/cli/commands/profile.js';
import { withScratch } from '../../lib/engine/scratch.js';
import { UsageError } from '../../lib/pipeline/errors.js';
import { pipelineSchema } from '../../lib/pipeline/schema/pipeline.js';
import { silverSchema } from '../../lib/pipeline/schema/silver.js';
import { styled, workbook } from '../bronze/files/workbook.js';

function profile(name: string, content: string | Uint8Array, ...options: string[]) {
  return withScratch(async (folder) => {
    await writeFile(join(folder, name), content);
    const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
    try {
      const program = new Command();
      addProfileCommand(program);
      await program.parseAsync(['profile', join(folder, name), ...options], { from: 'user' });
      const output = write.mock.calls.map(([text]) => text).join('');
      const [, pipeline = '', silver = ''] = output.split(/^# (?:pipeline|silver\/\w+)\.yml$/m);
      return {
        output: output.replace(/[ │]+/g, ' '),
        ...pipelineSchema.parse(parse(pipeline)),
        ...silverSchema.parse(parse(silver)),
      };
    } finally {
      write.mockRestore();
    }
  });
}

it('shows rows, types, counts and ranges, and a definition that the schemas accept', async () => {
  const { output, sources, columns } = await profile(
    'Séjours 2019.csv',
    'Titre\nPrénom;Code postal;Entrée;Prix (€);% vu\nZoé;01000;25/06/2019;1 234,5;3\n\x1b[31m;75001;04/06/2019;;12\nx;y\n',
  );
  expect(output).toContain('2 rows, 5 columns, separator ";"');
  expect(output).toContain('Malformed: 1 with too_few_fields, the first on line 5');
  expect(output).toContain('Zoé 01000 25/06/2019');
  expect(output).toContain('entree date dd/MM/yyyy 0 2 2019-06-04 2019-06-25');
  expect(output).toContain('prix double 1 1 1234.5 1234.5');
  expect(output).not.toContain('\x1b');
  expect(sources).toMatchObject({ sejours_2019: { files: ['Séjours 2019.csv'] } });
  expect(columns).toMatchObject({
    prenom: { policy: 'drop' },
    code_postal: { type: 'text', pad: 5 },
    vu: { type: 'integer' },
  });
});

it('says when the order of day and month is in doubt', async () => {
  expect((await profile('a.csv', 'id,jour\n1,04/06/2019\n')).output).toContain('also fit MM/dd/yyyy');
});

it('notices a file with no header and no quoting', async () => {
  const { sources, columns } = await profile('links.tsv', 'a\tb\t12\n"Heroes"_(song)\tc\t3\n');
  expect(sources.links).toMatchObject({ header: false, quoting: false });
  expect(columns.column_3?.type).toBe('integer');
});

it('reads the sheet that is asked for', async () => {
  const content = workbook({ Notice: [['a'], ['b']], Data: [['jour'], [styled(43620, 'date')]] });
  expect(await profile('a.xlsx', content, '--sheet', 'data')).toMatchObject({
    sources: { a: { sheet: 'Data' } },
    columns: { jour: { type: 'date' } },
  });
});

it('names the cause when there is nothing to profile', async () => {
  await expect(profile('a.csv', '')).rejects.toThrow('a.csv: the file is empty');
  await expect(profile('a.csv', 'a\n1\n', '--rows', 'many')).rejects.toThrow(UsageError);
});

import { join } from 'node:path';
import type { Command } from 'commander';
import { pipelineName } from '../../init/folder.js';
import { writeStarter } from '../../init/starter.js';
import { UsageError } from '../../pipeline/errors.js';
import { postgresConfig } from '../../run/local.js';
import { print, printable, tell } from '../output.js';

interface InitOptions {
  readonly postgres?: string;
  readonly schema?: string[];
  readonly table?: string[];
  readonly subject?: string;
}

const forShell = (path: string): string => (/^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`);

async function fromStarter(folder: string): Promise<void> {
  writeStarter(folder);
  tell(`Wrote the pipeline ${pipelineName(folder)} in ${folder}. Try it:\n`);
  const path = forShell(folder);
  await print(`npx lakehouse run ${path} --files ${forShell(join(folder, 'files'))}`);
  await print(`npx lakehouse query ${path} --name best_products`);
  await print(`npx lakehouse rejects ${path}`);
}

async function fromDatabase(folder: string, { postgres, schema, table, subject }: InitOptions): Promise<void> {
  const config = postgresConfig(postgres);
  if (!config) throw new UsageError('--schema, --table and --subject are about a database: give --postgres URL.');
  const { initFromDatabase } = await import('../../init/from-database.js');
  const { name, isNew, added, review } = await initFromDatabase(folder, config, {
    schemas: schema,
    tables: table,
    subject,
  });
  const count = `${added.length} ${added.length === 1 ? 'table' : 'tables'}`;
  if (isNew) tell(`Wrote the pipeline ${name} in ${folder}, with ${count}.`);
  else tell(added.length > 0 ? `Added ${count} to ${name}: ${added.join(', ')}.` : `${name} has no table to add.`);
  // The URL is never shown: it may hold a password.
  tell(`Run it with: npx lakehouse run ${forShell(folder)}${postgres === undefined ? '' : ' --postgres URL'}`);
  if (review.length > 0) await print('\nTo review:');
  for (const { title, details } of review) await print(printable([`\n${title}:`, ...details].join('\n  ')));
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description("write a pipeline to start from: one for your database's tables, or a small sample")
    .argument('<folder>', 'a new or an empty folder; with --postgres, also a pipeline to add new tables to')
    .option('--postgres <url>', "reads this database's catalogue, and writes a source and a silver file for each table")
    .option('--schema <name>', 'only the tables of this schema; can be repeated', repeated)
    .option('--table <name>', 'only this table or view; can be repeated', repeated)
    .option('--subject <table>', 'the table of people, whose key erase and export-subject take')
    .action((folder: string, options: InitOptions) =>
      Object.keys(options).length > 0 ? fromDatabase(folder, options) : fromStarter(folder),
    );
}

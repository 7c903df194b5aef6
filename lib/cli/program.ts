import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import * as z from 'zod';
import { messageOf, UsageError } from '../pipeline/errors.js';
import { packageRoot } from '../pipeline/package-root.js';
import { addBenchCommand } from './commands/bench.js';
import { addDefinitionCommands } from './commands/definition.js';
import { addDemoCommand } from './commands/demo.js';
import { addDictionaryCommand } from './commands/dictionary.js';
import { addDiffCommand } from './commands/diff.js';
import { addDoctorCommand } from './commands/doctor.js';
import { addExplainCommand } from './commands/explain.js';
import { addInitCommand } from './commands/init.js';
import { addPrivacyCommands } from './commands/privacy.js';
import { addProfileCommand } from './commands/profile.js';
import { addQueryCommand } from './commands/query.js';
import { addRejectsCommand } from './commands/rejects.js';
import { addReleasesCommand } from './commands/releases.js';
import { addReportCommand } from './commands/report.js';
import { addRollbackCommand } from './commands/rollback.js';
import { addRotateKeyCommand } from './commands/rotate-key.js';
import { addRunCommand } from './commands/run.js';
import { addSupersetCommand } from './commands/superset.js';
import { addTestCommand } from './commands/test.js';
import { addUploadCommand } from './commands/upload.js';
import { addVerifyCommand } from './commands/verify.js';
import { addWatchCommand } from './commands/watch.js';
import { tell } from './output.js';

/** By the heading under which `--help` lists them. */
const commands = {
  'To get started:': [addDemoCommand, addInitCommand, addProfileCommand],
  'For pipeline authors:': [addDefinitionCommands, addTestCommand, addRunCommand, addRejectsCommand, addDiffCommand],
  'For analysts:': [
    addQueryCommand,
    addReportCommand,
    addSupersetCommand,
    addDictionaryCommand,
    addExplainCommand,
    addBenchCommand,
  ],
  'For operators:': [
    addDoctorCommand,
    addWatchCommand,
    addUploadCommand,
    addReleasesCommand,
    addRollbackCommand,
    addVerifyCommand,
  ],
  'For the data protection officer:': [addPrivacyCommands, addRotateKeyCommand],
};

function createProgram(): Command {
  const manifest = z.object({ version: z.string(), description: z.string() });
  const { version, description } = manifest.parse(
    JSON.parse(readFileSync(join(packageRoot(), 'package.json'), 'utf8')),
  );
  const program = new Command('lakehouse').description(description).version(version).exitOverride();
  // With their arguments, the commands would leave too little room for their descriptions.
  program.configureHelp({ subcommandTerm: (command) => command.name() });
  for (const [heading, group] of Object.entries(commands)) {
    program.commandsGroup(heading);
    for (const add of group) add(program);
  }
  return program.commandsGroup('Help:').helpCommand(true);
}

/** Exit 0 on success, 1 when the data or the run fails, 2 for a wrong call or definition. */
export async function main(args: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else {
      tell(`error: ${(process.env.LAKEHOUSE_DEBUG && error instanceof Error && error.stack) || messageOf(error)}`);
      process.exitCode = error instanceof UsageError ? 2 : 1;
    }
  }
}

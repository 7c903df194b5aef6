import type { Command } from 'commander';
import { rollBack } from '../../run/rollback.js';
import { contextOf, loadToRead } from '../context.js';
import { type LakeOptions, lakeCommand } from '../options.js';
import { print, tell } from '../output.js';

export function addRollbackCommand(program: Command): void {
  lakeCommand(program, 'rollback', "publish an earlier release's tables again, as a new release")
    .argument('<id>', 'a release, as `lakehouse releases` lists it')
    .action(async (name: string, id: string, options: LakeOptions) => {
      const { context } = await contextOf(loadToRead(name), options);
      const { release, notes } = await rollBack(context, id);
      for (const note of notes) tell(`note: ${note}`);
      tell(`Published the tables of ${id} as a new release. The next run reads the sources again: mend them first.`);
      await print(release.id);
    });
}

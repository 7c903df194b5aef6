import type { Command } from 'commander';
import { checkSizes, damagedReleaseRemedy, describeDamage, inspectReleases } from '../../lake/integrity.js';
import type { Manifest } from '../../lake/manifest.js';
import type { Release } from '../../lake/releases.js';
import { loadToRead } from '../context.js';
import { type LakeOptions, lakeCommand, lakeOf } from '../options.js';
import { formatCount, formatTable, print, printJson, tell } from '../output.js';

const goldOf = (release: Release) => Object.values(release.tables).filter(({ layer }) => layer === 'gold');

function asJson(release: Release, current: boolean): object {
  const { id, createdAt, kind, restores, parameters } = release;
  const tables = Object.values(release.tables).map(({ name, layer, version, counts }) => [
    name,
    { layer, version, rows: counts.written },
  ]);
  return { id, createdAt, current, kind, restores, parameters, tables: Object.fromEntries(tables) };
}

function asRow(release: Release, before: Release | undefined): string[] {
  const gold = goldOf(release);
  const changed = gold.filter(({ name, version }) => before?.tables[name]?.version !== version);
  return [
    release.id,
    release.createdAt.replace('T', ' ').slice(0, 19),
    release.restores ? `rollback to ${release.restores}` : release.kind,
    formatCount(gold.reduce((sum, table) => sum + table.counts.written, 0)),
    `${changed.length} of ${gold.length}`,
  ];
}

export function addReleasesCommand(program: Command): void {
  lakeCommand(program, 'releases', 'list the kept releases, newest first')
    .option('--json', 'print them as JSON')
    .action(async (name: string, options: LakeOptions & { json?: boolean }) => {
      const pipeline = loadToRead(name);
      const lake = await lakeOf(options);
      // On a stack, analysts may list the releases, and may not list silver.
      const tables = ({ layer }: Manifest): boolean => layer === 'gold' || options.stack === undefined;
      const kept = await inspectReleases(lake, pipeline.name, { check: checkSizes, tables });
      const damage = kept.flatMap((each) => describeDamage(lake, pipeline.name, each) ?? []);
      if (damage.length > 0) tell(`warning: ${[...damage, damagedReleaseRemedy(pipeline.name)].join('\n')}`);
      const releases = kept.flatMap(({ release }) => release ?? []);
      if (options.json) return printJson(releases.map((release) => asJson(release, release.id === kept[0]?.id)));
      if (kept.length === 0) return tell(`${pipeline.name} has no release yet.`);
      const rows = releases.map((release, index) => asRow(release, releases[index + 1]));
      return print(
        formatTable(['id', 'published (UTC)', 'made by', 'gold rows', 'tables changed'], rows, (column) => column > 2),
      );
    });
}

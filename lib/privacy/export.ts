import { type Session, withSession } from '../engine/duckdb.js';
import { hidingValues } from '../engine/errors.js';
import { objectsOf, type Value } from '../engine/result.js';
import { select } from '../engine/select.js';
import { isWhole, type Part } from '../lake/manifest.js';
import { chooseRelease, listReleases, type Release } from '../lake/releases.js';
import { readTaskResults, runIds } from '../lake/runs.js';
import { keyOfContext, type RunContext } from '../run/context.js';
import { checkKey } from '../silver/key.js';
import { type Link, linksOf, listedRows, type Search, subjectOf, withOwnedIn } from '../subject/links.js';
import { holding, subjectPseudonym, versionsWithPeople, withOwnedInReleases } from '../subject/stored.js';
import { pseudonymsUnder, withPseudonyms } from '../subject/suppression.js';

type Rows = Record<string, Value>[];

export interface SubjectExport {
  readonly pipeline: string;
  readonly release: string;
  readonly pseudonym: string;
  /** The person's rows in the current release. Bronze has them as they were received, rejected ones too. */
  readonly tables: Record<string, Rows>;
  /** Rows that differ from those: in older releases, or landed by a later run that published nothing. */
  readonly otherVersions: Record<string, Rows>;
}

const rowsOf = async (session: Session, sql: string): Promise<Rows> =>
  objectsOf(await select(session, `${sql} ORDER BY ALL`));

/** The bronze that the lake still has: the current release's first. */
async function landedParts(
  { lake, pipeline }: RunContext,
  current: Release,
): Promise<{ link: Link; part: Part; isCurrent: boolean }[]> {
  const later = (await runIds(lake, pipeline.name)).filter((id) => id > current.id);
  const results = await Promise.all(later.map((id) => readTaskResults(lake, { pipeline: pipeline.name, id })));
  const manifests = [...Object.values(current.tables), ...results.flat().flatMap(({ manifest }) => manifest ?? [])];
  const landed: { link: Link; part: Part; isCurrent: boolean }[] = [];
  for (const link of linksOf(pipeline)) {
    for (const manifest of manifests.filter(({ name }) => name === link.bronze.name)) {
      for (const part of manifest.parts.filter(
        ({ version }) => !landed.some((each) => each.part.version === version),
      )) {
        const isCurrent = manifest === current.tables[manifest.name];
        if (await isWhole({ lake, layer: 'bronze' }, { ...part, quarantine: [] }))
          landed.push({ link, part, isCurrent });
      }
    }
  }
  return landed;
}

async function gather(context: RunContext, number: string): Promise<SubjectExport> {
  const { lake, pipeline } = context;
  const { domain } = subjectOf(pipeline);
  const current = await chooseRelease(lake, pipeline.name);
  const releases = await listReleases(lake, pipeline.name);
  const key = await keyOfContext(context);
  await checkKey(lake, { pipeline: pipeline.name }, key);
  const pseudonym = await subjectPseudonym(pipeline, key, number);
  const person = withPseudonyms({ unfinished: false, generations: [] }, key, domain, [pseudonym]);
  let search: Search = {
    context: { lake, pipeline, run: current },
    key,
    list: await withOwnedInReleases(context, releases, key, person),
  };
  const landed = await landedParts(context, current);
  for (const { link, part } of landed)
    search = { ...search, list: await withSession((session) => withOwnedIn(session, search, link, part)) };

  const found: SubjectExport = {
    pipeline: pipeline.name,
    release: current.id,
    pseudonym,
    tables: {},
    otherVersions: {},
  };
  const add = (table: string, rows: Rows, isCurrent: boolean): void => {
    const known = new Set(
      [...(found.tables[table] ?? []), ...(found.otherVersions[table] ?? [])].map((row) => JSON.stringify(row)),
    );
    const fresh = isCurrent ? rows : rows.filter((row) => !known.has(JSON.stringify(row)));
    const section = isCurrent ? found.tables : found.otherVersions;
    if (fresh.length > 0) section[table] = [...(section[table] ?? []), ...fresh];
  };
  for (const { link, part, isCurrent } of landed) {
    const { silver, bronze } = link;
    if (!silver) continue;
    const rows = await withSession(async (session) => {
      const listed = await listedRows(session, search, { ...link, silver }, part);
      return rowsOf(session, `SELECT * EXCLUDE (_line) FROM bronze WHERE _line IN (SELECT _line FROM (${listed}))`);
    });
    add(bronze.name, rows, isCurrent);
  }
  const pseudonyms = Object.values(pseudonymsUnder(search.list, key)).flat();
  for (const manifest of versionsWithPeople(pipeline, releases)) {
    const rows = await withSession(async (session) =>
      rowsOf(session, `FROM stored WHERE ${await holding(session, lake, manifest, pseudonyms)}`),
    );
    add(manifest.name, rows, manifest.version === current.tables[manifest.name]?.version);
  }
  return found;
}

/** All that the lake holds on one person. It changes nothing. */
export function exportSubject(context: RunContext, number: string): Promise<SubjectExport> {
  return hidingValues('The export', () => gather(context, number));
}

import { join } from 'node:path';
import { parse } from 'yaml';
import { profileFile } from '../../lib/profile/index.js';
import { folderWith } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';

export async function profiled(name: string, content: string | Uint8Array) {
  const files = folderWith({ [name]: content });
  const { pipeline, tables } = await profileFile(join(files, name), { rows: 0 });
  const silver = Object.fromEntries(tables.map((table) => [`silver/${table.source.name}.yml`, table.silver]));
  const definition = { 'pipeline.yml': `name: pasted\n${pipeline}`, ...silver };
  return { files, tables, definition, sources: parse(pipeline).sources, ...parse(tables[0].silver) };
}

/** Profiles a file, pastes the definition as it is, and runs it. `rows` gives a table's values as text. */
export async function pasted(name: string, content: string | Uint8Array) {
  const profile = await profiled(name, content);
  const lake = lakeFor(folderWith(profile.definition), { files: profile.files });
  const { tables } = await lake.publish();
  const first = profile.tables[0].source.name;
  const rows = async (table = first) =>
    (await lake.query(`SELECT CAST(COLUMNS(*) AS VARCHAR) FROM silver_${table}`)).map((row) => Object.values(row));
  return { ...profile, counts: tables[`silver_${first}`], rows };
}

import { createReadStream, existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';
import { expect, test } from 'vitest';
import { initFromDatabase } from '../../lib/init/from-database.js';
import { alterDatabase, otherSession } from '../bronze/postgres-lake.js';
import { databaseWith } from '../support/database.js';
import { folderWith } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';

const data = resolve('../shared/data/synthea');

test("a pipeline generated from Synthea gives the database's counts, sums and days, and no name", async ({ skip }) => {
  skip(!existsSync(data), `Synthea's data is not in ${data}`);
  const script = readFileSync(join(data, 'load.sql'), 'utf8');
  const postgres = await databaseWith(script.replace(/^\\.*/gm, ''));
  await alterDatabase(postgres, "TimeZone = 'America/New_York'", 'search_path = ehr');
  const database = await otherSession(postgres);
  const tables = [...script.matchAll(/^\\copy (\w+)/gm)].map(([, table]) => table);
  for (const table of tables)
    await pipeline(
      createReadStream(join(data, `${table}.csv`)),
      database.query(copyFrom(`COPY ${table} FROM STDIN CSV HEADER`)),
    );

  const folder = folderWith();
  await initFromDatabase(folder, { connectionString: postgres }, { subject: 'patients' });
  const lake = lakeFor(folder, { postgres });
  await lake.publish();

  const questions = [
    ...tables.map((table) => `SELECT CAST(count(*) AS VARCHAR) AS n FROM @${table}`),
    'SELECT CAST(CAST(sum(healthcare_expenses) AS DECIMAL(38,12)) AS VARCHAR) AS total FROM @patients',
    `SELECT CAST(CAST(e.start AS DATE) AS VARCHAR) AS day, gender, CAST(sum(total_claim_cost) AS VARCHAR) AS cost
     FROM @encounters e JOIN @patients p ON p.id = e.patient GROUP BY 1, 2 ORDER BY 1, 2`,
    `SELECT o.name, CAST(sum(totalcost) AS VARCHAR) AS cost FROM @medications m JOIN @encounters e ON e.id = m.encounter
     JOIN @organizations o ON o.id = e.organization GROUP BY 1 ORDER BY 1`,
  ];
  for (const sql of questions)
    expect(await lake.query(sql.replaceAll('@', 'silver_')), sql).toEqual(
      (await database.query(sql.replaceAll('@', ''))).rows,
    );

  const { rows } =
    await database.query(`SELECT unnest(ARRAY[id::text, ssn, drivers, passport, first, last, maiden, address,
    birthplace, lat::text]) AS mark FROM patients UNION SELECT name FROM providers UNION SELECT id::text FROM encounters`);
  let stored = '';
  for (const table of tables) stored += JSON.stringify(await lake.query(`FROM silver_${table}`));
  expect(rows.filter(({ mark }) => mark && stored.includes(mark))).toEqual([]);
});

import { existsSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lakehouse } from '../support/cli.js';
import { execute } from '../support/database.js';
import { writeFiles } from '../support/folders.js';
import { hospital, runArguments } from '../support/hospital.js';

async function closedPort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

const withUrl = (lake, change) => {
  lake.postgres = Object.assign(new URL(lake.postgres), change).href;
};

test.each([
  [
    'an unreachable database',
    async (lake) => withUrl(lake, { port: await closedPort() }),
    /Cannot connect to PostgreSQL at 127\.0\.0\.1:\d+: .*ECONNREFUSED/,
  ],
  ['a wrong password', (lake) => withUrl(lake, { password: 'Zzsecret' }), /password authentication failed/],
  ['a missing table', (lake) => execute(lake.postgres, 'DROP TABLE "Salle"'), /has no table Salle/],
  [
    'a missing column of a table',
    (lake) => execute(lake.postgres, 'ALTER TABLE "Patient" DROP "Sexe"'),
    /Patient has no column Sexe/,
  ],
  [
    'a missing file',
    (lake) => rmSync(join(lake.files, 'deces.csv')),
    /source deces is missing: no file under .* is named deces\*\.csv/,
  ],
  [
    'a missing column of a file',
    (lake) =>
      writeFiles(lake.files, {
        'departements-francais.csv': 'libelle_departement;num_departement;abv_region\nAin;01;ARA\n',
      }),
    /departements-francais\.csv.*libelle_region/,
  ],
])('%s gives one clear message, exit 1 and no release', async (_, spoil, message) => {
  const lake = await hospital();
  await spoil(lake);
  const { code, stdout, stderr } = await lakehouse(runArguments(lake));
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr.match(/^error: .*/gm)).toEqual([expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/^\s+at |Zzsecret/m);
  expect(existsSync(join(lake.lake, 'control/chu/head.json'))).toBe(false);
});

test('the PG variables stand in for --postgres, and with neither the call is wrong', async () => {
  const lake = await hospital();
  const { hostname, port, username, password, pathname } = new URL(lake.postgres);
  const args = [...runArguments({ ...lake, postgres: undefined }), '--only', 'bronze_patient', '--json'];
  expect(await lakehouse(args)).toMatchObject({ code: 2, stderr: expect.stringContaining('give --postgres URL') });
  const { stdout } = await lakehouse(args, {
    PGHOST: hostname,
    PGPORT: port,
    PGUSER: username,
    PGPASSWORD: password,
    PGDATABASE: pathname.slice(1),
  });
  expect(JSON.parse(stdout).tables).toEqual({
    bronze_patient: { read: 1, written: 1, duplicates: 0, rejected: 0, filtered: 0 },
  });
});

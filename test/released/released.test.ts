// The two promises to users of a release: their programs keep working, and their lakes open whole.
import { join } from 'node:path';
import * as cdk from 'aws-cdk-lib';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { main } from '../../lib/cli/program.js';
import { queryPipeline } from '../../lib/index.js';
import { packageRoot } from '../../lib/pipeline/package-root.js';
import { folderWith, readJson } from '../support/folders.js';
import { clinic, clinicKey, clinicOn, unpackLake } from './clinic.js';
import { callOn, fieldsOf, interfaceOf } from './interface.js';

vi.stubEnv('LAKEHOUSE_KEY', clinicKey);
vi.stubEnv('CDK_VALIDATION', 'false');

const root = packageRoot();
const missing = (promised, found) => promised.filter((name) => !found.includes(name));

describe.each(['f670f02'])('the release %s', (release) => {
  const recorded = (name) => readJson(join(root, 'test/released', release, name));
  const { fields, ...promised } = recorded('interface.json');

  describe('a lake that it stored', () => {
    let seen;
    beforeAll(async () => {
      const lake = unpackLake(join(folderWith(), 'lake'), release);
      const query = (request) => queryPipeline(clinic, { lake, ...request });
      seen = await clinicOn({ call: callOn(main, clinic, lake), query, files: folderWith() }).goOn();
    });

    test.each(Object.entries(recorded('rows.json')))('has the rows that the release gave: %s', (step, rows) => {
      expect(seen.rows[step]).toEqual(rows);
    });

    test('gets the same JSON fields from each command', () => {
      expect(missing(fields, fieldsOf(seen.printed))).toEqual([]);
    });
  });

  describe('its interface', () => {
    let found;
    beforeAll(async () => {
      found = await interfaceOf(root, (name) => import(join(root, 'lib', `${name}.ts`)), cdk, folderWith());
    });

    test.each(Object.entries(promised))('keeps all its %s', (kind, names) => {
      expect(names).not.toEqual([]);
      expect(missing(names, found[kind])).toEqual([]);
    });
  });
});

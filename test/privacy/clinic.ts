// A small pipeline about people, whose tables each test gives.
import { eraseSubject } from '../../lib/privacy/erase.js';
import { exportSubject } from '../../lib/privacy/export.js';
import { rotateKey } from '../../lib/privacy/rotate-key.js';
import { localContext } from '../../lib/run/local.js';
import { definitionOf } from '../support/definition.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { lakeFor } from '../support/lake.js';

export const hidden = (domain, more = '') => `{ policy: pseudonymise, domain: ${domain}, ${more} }`;
export const key = Buffer.alloc(32, 7);

/** `tables` has each source's silver settings, and `load` takes its lines, the header first. */
export function clinic(tables, { owns = '', gold = {}, settings = '' } = {}) {
  const silver = (settings) =>
    Object.fromEntries(Object.entries(settings).map(([name, yaml]) => [`silver/${name}.yml`, yaml]));
  const sources = Object.keys(tables).map((name) => `${name}: { files: ${name}.csv, delimiter: "," }`);
  const folder = folderWith({
    'pipeline.yml': `name: clinic\n${settings}\nlimits: { shrink: 1 }\nsubject: { domain: person, owns: [${owns}] }\nsources: { ${sources} }`,
    ...silver(tables),
    ...gold,
  });
  const lake = lakeFor(folder, { files: folderWith(), key: key.toString('hex') });
  const context = () => localContext(definitionOf(folder), lake);
  const offer = (lines) =>
    writeFiles(
      lake.files,
      Object.fromEntries(
        Object.entries(lines).map(([name, text]) => [`${name}.csv`, `${text.replaceAll(' ', '\n')}\n`]),
      ),
    );
  return {
    ...lake,
    context,
    define: (settings, files = {}) => writeFiles(folder, { ...silver(settings), ...files }),
    load: (lines = {}, options = {}) => offer(lines) && lake.publish(options),
    erase: async (number, options = {}) => eraseSubject(await context(), number, options),
    exportOf: async (number) => exportSubject(await context(), number),
    /** Replaces the key, and gives a context that has the new one. */
    async underNewKey() {
      const next = Buffer.alloc(32, 8);
      await rotateKey(await context(), next);
      return { ...(await context()), key: async () => next };
    },
    values: async (sql) => (await lake.query(sql)).flatMap(Object.values),
  };
}

export const peopleWith = (id) => `key: [id]\ncolumns: { id: ${id}, mark: { policy: keep } }`;
export const people = peopleWith(hidden('person'));

// A pipeline with every shape of ownership, and a plain model of it. Each version of a row has a mark of its own.
//   patients <- visits <- orders <- doses (keyless, and its order's number is text)
//   patients.mother and visits.previous refer to their own table. notes has both numbers, and gifts has two people.
const id = (domain, more = '') => `{ type: bigint, policy: pseudonymise, domain: ${domain}${more} }`;
const required = (domain) => id(domain, ', required: true');
const silver = (key, columns) =>
  `key: [${key}]\ncolumns:\n${Object.entries({ ...columns, mark: '{ policy: keep }' })
    .map(([name, column]) => `  ${name}: ${column}\n`)
    .join('')}`;
const model = (name, sql, yaml, columns) => ({
  [`gold/${name}.sql`]: sql,
  [`gold/${name}.yml`]: `${yaml}\ncolumns: { ${columns.map((column) => `${column}: { type: text }`).join(', ')} }`,
});

export const fields = {
  patients: ['id', 'mother'],
  visits: ['id', 'patient', 'previous'],
  orders: ['id', 'visit'],
  doses: ['ordered'],
  notes: ['patient', 'visit'],
  gifts: ['donor', 'recipient'],
};

export const definition = {
  'pipeline.yml': `name: ward\nkeep_releases: 100\nlimits: { shrink: 1 }\nsubject: { domain: patient, owns: [visit, request] }
sources:\n${Object.keys(fields)
    .map((name) => `  ${name}: { files: "${name}*.csv" }\n`)
    .join('')}`,
  'silver/patients.yml': silver('id', { id: id('patient'), mother: id('patient') }),
  'silver/visits.yml': silver('id', { id: id('visit'), patient: required('patient'), previous: id('visit') }),
  'silver/orders.yml': silver('id', { id: id('request'), visit: required('visit') }),
  'silver/doses.yml': silver('', { ordered: '{ policy: pseudonymise, domain: request }' }),
  'silver/notes.yml': silver('', { patient: id('patient'), visit: id('visit') }),
  'silver/gifts.yml': silver('', { donor: required('patient'), recipient: required('patient') }),
  ...model(
    'facts',
    'SELECT id AS what, patient AS who, mark, substr(mark, -1) AS part FROM silver_visits',
    `key: [what]\nlayout: { partitions: { part: { values: ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"] } } }`,
    ['what', 'who', 'mark', 'part'],
  ),
  ...model('past_visits', 'SELECT id AS visit, patient, mark FROM silver_visits', 'kind: scd2\nkey: [visit]', [
    'visit',
    'patient',
    'mark',
  ]),
  ...model('past_orders', 'SELECT id AS request, visit, mark FROM silver_orders', 'kind: scd2\nkey: [request]', [
    'request',
    'visit',
    'mark',
  ]),
};

/** What the source holds, what each run read of it, and who has been erased. It knows nothing of pseudonyms or files. */
export class Ward {
  /** Every row that there ever was, by its mark. */
  rows = new Map();
  source = [];
  listed = { patients: new Set(), visits: new Set(), orders: new Set() };
  /** Notes that named another patient when their visit was listed, as `visit/patient`. */
  exempt = new Set();
  lastId = 100;

  /** `width` pads the doses' order numbers. Erasure then needs those numbers in bronze, so random histories do without. */
  constructor(width = 0) {
    this.width = width;
    // Patient 0 is never touched, so that no file is ever empty.
    for (const patient of [0, 1, 2, 3, 4]) {
      this.add('patients', { id: patient, mother: patient > 1 ? patient - 1 : undefined });
      this.admit(patient);
    }
    for (const [donor, recipient] of [
      [0, 0],
      [1, 2],
      [3, 3],
    ])
      this.add('gifts', { donor, recipient });
  }

  add(table, values) {
    const row = { ...values, table, mark: `zz${this.rows.size}` };
    this.rows.set(row.mark, row);
    this.source.push(row);
  }

  admit(patient) {
    const [visit, order] = [++this.lastId, ++this.lastId];
    this.add('visits', { id: visit, patient, previous: this.source.findLast(({ table }) => table === 'visits')?.id });
    this.add('orders', { id: order, visit });
    this.add('doses', { ordered: order });
    this.add('notes', { patient, visit });
  }

  remove(test) {
    this.source = this.source.filter((row) => !test(row));
  }

  update(test, change) {
    const changed = this.source.filter(test);
    this.remove(test);
    for (const row of changed) this.add(row.table, { ...row, ...change });
  }

  /** One of the rows of a table that are not patient 0's. */
  pick(table, index) {
    const rows = this.source.filter((row) => row.table === table && row.id > 102);
    return rows[index % rows.length];
  }

  /** Visits come in two files, so that their table has parts. */
  files() {
    const files = {};
    for (const row of this.source) {
      const names = [...fields[row.table], 'mark'];
      const name = row.table === 'visits' ? `visits_${row.id % 4}.csv` : `${row.table}.csv`;
      const values = names.map((field) =>
        field === 'ordered' ? String(row.ordered).padStart(this.width, '0') : row[field],
      );
      files[name] = `${files[name] ?? `${names.join(';')}\n`}${values.join(';')}\n`;
    }
    return files;
  }

  /** What these patients own, by the latest of the states that has each visit and each order. */
  ownedBy(patients, states, { visits = [], orders = [] } = {}) {
    const latest = (table) => [
      ...new Map(states.flat().flatMap((row) => (row.table === table ? [[row.id, row]] : []))).values(),
    ];
    const ids = (rows) => rows.map((row) => row.id);
    const theirVisits = new Set([...visits, ...ids(latest('visits').filter((row) => patients.has(row.patient)))]);
    const theirOrders = new Set([...orders, ...ids(latest('orders').filter((row) => theirVisits.has(row.visit)))]);
    return { patients, visits: theirVisits, orders: theirOrders };
  }

  /** Whether a stored row is theirs. One that names another person never is. */
  belongs(row, { patients, orders }) {
    if (row.table === 'patients') return patients.has(row.id);
    if (row.table === 'gifts') return [row.donor, row.recipient].every((each) => patients.has(each));
    return 'patient' in row ? patients.has(row.patient) : orders.has(row.ordered ?? row.id);
  }

  /** Lists what the erased patients own in these states, the oldest first. */
  list(states) {
    const grown = this.ownedBy(this.listed.patients, states, this.listed);
    for (const visit of [...grown.visits].filter((each) => !this.listed.visits.has(each))) {
      const notesOf = (state) => state.filter((row) => row.table === 'notes' && row.visit === visit);
      for (const { patient } of states.map(notesOf).findLast((notes) => notes.length > 0) ?? [])
        this.exempt.add(`${visit}/${patient}`);
    }
    this.listed = grown;
  }

  /** The rows that a run lets through. What was listed stays out, under any number. */
  admitted(rows) {
    const { visits } = this.listed;
    return rows.filter(
      (row) =>
        !this.belongs(row, this.listed) &&
        !(row.table === 'visits' && visits.has(row.id)) &&
        !(row.table === 'notes' && visits.has(row.visit) && !this.exempt.has(`${row.visit}/${row.patient}`)),
    );
  }
}

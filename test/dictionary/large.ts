/** The files of a pipeline of fifty tables: 14 sources and their silver tables, 10 dimensions, 8 facts and 4 summaries. */
export function fiftyTables(): Record<string, string> {
  const dimensions = 'patient ward clinician drug diagnosis procedure insurer device laboratory supplier'.split(' ');
  const events = ['admission', 'prescription', 'result', 'invoice'];
  const sources = [...dimensions, ...events];
  const files = {
    'pipeline.yml': `name: large\nsources:\n${sources.map((name) => `  ${name}: { files: ${name}.csv }\n`).join('')}`,
  };
  const model = (name: string, sql: string, columns: string[]) => {
    files[`gold/${name}.sql`] = sql;
    files[`gold/${name}.yml`] = `columns: { ${columns.join(', ')} }\n`;
  };
  for (const name of sources)
    files[`silver/${name}.yml`] = 'key: [id]\ncolumns: { id: { policy: keep }, label: { policy: keep } }\n';
  for (const name of dimensions) model(`dim_${name}`, `SELECT id FROM silver_${name}`, ['id: { type: text }']);
  for (const [index, event] of events.entries()) {
    for (const [offset, name] of [`fact_${event}`, `fact_${event}_line`].entries()) {
      const used = dimensions.filter((_, at) => at === 0 || (at + offset) % (index + 2) === 0);
      const joins = used.map((each) => `JOIN dim_${each} ON dim_${each}.id = event.label`).join(' ');
      const sql = `SELECT ${used.map((each) => `dim_${each}.id AS ${each}_id`)} FROM silver_${event} AS event ${joins}`;
      model(
        name,
        sql,
        used.map((each) => `${each}_id: { type: text, references: dim_${each}.id }`),
      );
    }
    const sql = `SELECT count(*) AS n FROM fact_${event} JOIN fact_${event}_line USING (patient_id)`;
    model(`${event}_summary`, sql, ['n: { type: bigint }']);
  }
  return files;
}

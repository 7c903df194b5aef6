import { join } from 'node:path';
import { objectsOf } from '../../lib/engine/result.js';
import { leaseKey } from '../../lib/lake/lease.js';
import { controlFolder } from '../../lib/lake/streams/folders.js';
import { queryPipeline } from '../../lib/library.js';
import { readRejects } from '../../lib/query/rejects.js';
import { localContext } from '../../lib/run/local.js';
import { ingestFile } from '../../lib/stream/ingest.js';
import { watchFiles } from '../../lib/stream/watch.js';
import { definitionOf } from '../support/definition.js';
import { folderWith, writeFiles } from '../support/folders.js';

export const salesHeader = 'ID_produit,Nom_produit,Quantite_vendue,Prix_unitaire,Date_vente\n';

/** A sales file with one sale, of one item, at each price. */
export const sales = (prices, date = '2024-03-05') =>
  salesHeader + prices.map((price, index) => `${index + 1},Pull,1,${price},${date}\n`).join('');

/** A lake whose writer stops for good before its nth write. */
export function dyingAt(lake, nth) {
  let writes = 0;
  const mortal =
    (write) =>
    (...args) =>
      args[0].length > 0 && ++writes >= nth ? Promise.reject(new Error('dead')) : write(...args);
  const methods = ['write', 'create', 'replace', 'put', 'copy', 'remove'];
  const zones = Object.entries(lake).map(([zone, storage]) => [
    zone,
    { ...storage, ...Object.fromEntries(methods.map((method) => [method, mortal(storage[method])])) },
  ]);
  return Object.fromEntries(zones);
}

/** A new lake and a new folder for a pipeline's first stream. */
export async function streamOf(name = 'sales', { lake = join(folderWith(), 'lake'), files = folderWith() } = {}) {
  const pipeline = definitionOf(name);
  const context = { ...(await localContext(pipeline, { lake, files })), stream: pipeline.streams[0] };
  const query = (sql, request = {}) => queryPipeline(pipeline, { lake, sql, ...request });
  return {
    lake,
    files,
    context,
    query,
    take: (file) => ingestFile(context, file),
    drop(file, content) {
      writeFiles(files, { [file]: content });
      return ingestFile(context, file);
    },
    /** After `dyingAt`: this process has not really died, so its lease would hold. */
    breakLease: () => context.lake.control.remove([leaseKey(controlFolder(context))]),
    watch: (options = {}) => watchFiles(context, { once: true, settleSeconds: 0, ...options }),
    rejects: (options = {}) => readRejects(context.lake, pipeline, options, objectsOf),
    /** The sales stream's rows and their revenue, and the revenue that its total gives, in one query. */
    async figures() {
      const [row] = await query(`SELECT count(*) AS n, coalesce(sum(montant_total), 0) AS revenue,
        (SELECT coalesce(sum(chiffre_affaires), 0) FROM ca_annuel) AS total FROM ventes_flux`);
      return [row.n, row.revenue, row.total];
    },
  };
}

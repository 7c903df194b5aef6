import { join } from 'node:path';
import { objectsOf } from '../../lib/engine/result.js';
import { queryPipeline } from '../../lib/library.js';
import { loadPipeline } from '../../lib/pipeline/load/index.js';
import { readRejects } from '../../lib/query/rejects.js';
import { localContext } from '../../lib/run/local.js';
import { ingestFile } from '../../lib/stream/ingest.js';
import { watchFiles } from '../../lib/stream/watch.js';
import { folderWith, writeFiles } from '../support/folders.js';

export const salesHeader = 'ID_produit,Nom_produit,Quantite_vendue,Prix_unitaire,Date_vente\n';

/** A sales file with one sale, of one item, at each price. */
export const sales = (prices, date = '2024-03-05') =>
  salesHeader + prices.map((price, index) => `${index + 1},Pull,1,${price},${date}\n`).join('');

/** A new lake and a new folder for a pipeline's first stream. */
export async function streamOf(name = 'sales', { lake = join(folderWith(), 'lake'), files = folderWith() } = {}) {
  const pipeline = loadPipeline(name);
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

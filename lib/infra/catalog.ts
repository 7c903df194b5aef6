import { Stack } from 'aws-cdk-lib';
import { CfnDatabase, CfnTable } from 'aws-cdk-lib/aws-glue';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import { Construct } from 'constructs';
import { releaseIndexFolder, releasesTable } from '../lake/glue/releases.js';
import { type GlueTable, historyDatabase, historyTable, workDatabase } from '../lake/glue/table.js';
import { onAthena, type Pipeline, tablesIn } from '../pipeline/pipeline.js';

export function usesAthenaEngine(pipeline: Pipeline): boolean {
  return pipeline.tables.some(onAthena);
}

function tableInput({ Name, Description, TableType, Parameters, PartitionKeys, StorageDescriptor }: GlueTable) {
  const columns = (list: GlueTable['PartitionKeys']) =>
    list.map((column) => ({ name: column.Name, type: column.Type, comment: column.Comment }));
  return {
    name: Name,
    description: Description,
    tableType: TableType,
    parameters: Parameters,
    partitionKeys: columns(PartitionKeys),
    storageDescriptor: {
      location: StorageDescriptor.Location,
      columns: columns(StorageDescriptor.Columns),
      inputFormat: StorageDescriptor.InputFormat,
      outputFormat: StorageDescriptor.OutputFormat,
      serdeInfo: { serializationLibrary: StorageDescriptor.SerdeInfo.SerializationLibrary },
    },
  };
}

/**
 * A pipeline's Glue databases. The tables that analysts query are not here: each publish writes them, and a
 * deploy would point them back at nothing.
 */
export class PipelineCatalog extends Construct {
  constructor(scope: Construct, id: string, pipeline: Pipeline, current: string, gold: IBucket) {
    super(scope, id);
    const catalogId = Stack.of(this).account;
    const database = (name: string, databaseName: string, description: string) =>
      new CfnDatabase(this, name, { catalogId, databaseInput: { name: databaseName, description } });
    database('Current', current, `The current release of ${pipeline.name}`);
    const history = database('History', historyDatabase(current), `Every retained version of ${pipeline.name}`);
    if (usesAthenaEngine(pipeline)) {
      database('Work', workDatabase(current), 'Tables that last as long as one task on Athena');
    }

    const folder = (prefix: string) => `s3://${gold.bucketName}/${prefix}`;
    const tables = tablesIn(pipeline, 'gold').map((table) =>
      historyTable({ ...table, partitions: table.layout.partitions }, folder(`${pipeline.name}/${table.name}/`)),
    );
    for (const table of [...tables, releasesTable(folder(releaseIndexFolder(pipeline.name)))]) {
      new CfnTable(this, table.Name, { catalogId, databaseName: history.ref, tableInput: tableInput(table) });
    }
  }
}

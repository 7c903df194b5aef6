import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../pipeline/package-root.js';
import { type FileText, pipelineName, refuseUsedFolder, schemaFiles, withSchemaLine, writeFiles } from './folder.js';

function starterFiles(name: string): FileText[] {
  const starter = join(packageRoot(), 'starter');
  const paths = readdirSync(starter, { recursive: true, encoding: 'utf8' });
  return paths
    .filter((path) => statSync(join(starter, path)).isFile())
    .map((path) => {
      const text = readFileSync(join(starter, path), 'utf8');
      // Quoted, since YAML reads a name such as null as no text.
      const title = path === 'pipeline.yml' ? `name: ${JSON.stringify(name)}\n` : '';
      return path.endsWith('.yml') ? withSchemaLine(path, `${title}${text}`) : [path, text];
    });
}

/** Writes a small pipeline with a sample file. */
export function writeStarter(folder: string): void {
  refuseUsedFolder(folder);
  writeFiles(folder, [...starterFiles(pipelineName(folder)), ...schemaFiles()]);
}

// A source as the extractors see it, once the definition is loaded.
import type { FileSource } from './file-source.js';
import type { PostgresSource } from './postgres-source.js';

export type * from './file-source.js';
export type * from './postgres-source.js';
export * from './value-spec.js';

export type Source = FileSource | PostgresSource;

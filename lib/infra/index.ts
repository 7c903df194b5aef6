export type { KeptResources } from './kept.js';
export { Lakehouse } from './lakehouse.js';
export type { DatabaseAddress, LakehouseProps, SourceNetwork } from './props.js';

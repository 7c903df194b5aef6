// The names of a stack's outputs, which the construct writes and the command line reads.

export const zoneNames = ['landing', 'bronze', 'silver', 'gold', 'control', 'results'] as const;
export type ZoneName = (typeof zoneNames)[number];

/** `outputName('bucket', 'gold')` is `LakehouseBucketGold`. */
export function outputName(...words: string[]): string {
  const parts = ['lakehouse', ...words].flatMap((word) => word.split(/[^A-Za-z0-9]+/));
  return parts.map((part) => part.charAt(0).toUpperCase() + part.slice(1)).join('');
}

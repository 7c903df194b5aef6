import { ListObjectVersionsCommand, type ObjectIdentifier, type S3Client } from '@aws-sdk/client-s3';
import { deleteObjects } from './s3-client.js';

/** Destroys every version under the prefix but the current ones, and returns how many held content. */
export async function purgeVersions(client: S3Client, bucket: string, prefix: string): Promise<number> {
  const contents: ObjectIdentifier[] = [];
  const markers: ObjectIdentifier[] = [];
  let position: { KeyMarker?: string; VersionIdMarker?: string } | undefined = {};
  while (position) {
    const command: ListObjectVersionsCommand = new ListObjectVersionsCommand({
      Bucket: bucket,
      Prefix: prefix,
      ...position,
    });
    const page = await client.send(command);
    for (const { Key, VersionId, IsLatest } of page.Versions ?? []) if (!IsLatest) contents.push({ Key, VersionId });
    for (const { Key, VersionId } of page.DeleteMarkers ?? []) markers.push({ Key, VersionId });
    position = page.IsTruncated
      ? { KeyMarker: page.NextKeyMarker, VersionIdMarker: page.NextVersionIdMarker }
      : undefined;
  }
  // In this order: removing a marker first would bring the object under it back.
  await deleteObjects(client, bucket, contents);
  await deleteObjects(client, bucket, markers);
  return contents.length;
}

export interface StoredObject {
  readonly key: string;
  readonly bytes: number;
  /** Changes whenever the content does. It may also change when the content does not. */
  readonly stamp: string;
  readonly modified: Date;
  /** On S3 only. S3 guards an object's bytes itself, so they are the same for as long as this is. */
  readonly etag?: string;
}

export interface StoredText {
  readonly text: string;
  /** For `replace`. */
  readonly tag: string;
}

/** A folder or an S3 prefix. Keys use `/`. A prefix is empty or ends with `/`. Every write is all or nothing. */
export interface Storage {
  /** Where a key lives: a path, or an `s3://` address. */
  locate(key: string): string;
  read(key: string): Promise<StoredText | undefined>;
  write(key: string, text: string): Promise<void>;
  /** Writes only if the key is absent. False when it is not. */
  create(key: string, text: string): Promise<boolean>;
  /** Writes only if the key still has this tag. False when it has not. */
  replace(key: string, text: string, tag: string): Promise<boolean>;
  /** Every object under the prefix, at any depth, in key order. */
  list(prefix: string): Promise<StoredObject[]>;
  /** The names of the folders directly under the prefix. */
  folders(prefix: string): Promise<string[]>;
  /** A local path to read the object from. It ends with the key; a copy, if one is needed, goes under `scratch`. */
  fetch(key: string, scratch: string): Promise<string>;
  /** Moves a local file into the storage. On S3 it returns the object's ETag. */
  put(key: string, path: string): Promise<string | undefined>;
  /** Gives an object of `bytes` bytes a second key: a hard link in a folder, a copy on the server on S3. Returns as `put`. */
  copy(from: string, to: string, bytes: number): Promise<string | undefined>;
  /** Reads the object, for the checksum of its bytes. */
  checksum(key: string): Promise<string>;
  /** Removes the keys that exist. */
  remove(keys: readonly string[]): Promise<void>;
  /** Destroys what a versioned bucket still holds of replaced and removed objects. Returns how many there were. */
  purgeOldVersions(prefix: string): Promise<number>;
}

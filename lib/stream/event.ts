import { unescape as percentDecoded } from 'node:querystring';
import * as z from 'zod';
import { parseJson } from '../lake/control.js';
import { name } from '../pipeline/schema/fields.js';

const objectEvent = z.object({ detail: z.object({ object: z.object({ key: z.string() }) }) });

/** S3 may encode a key as a form does. Both readings are tried: ingesting a file that is not there does nothing. */
function readings(key: string): { pipeline: string; names: string[] } {
  const [pipeline = '', ...path] = key.split('/');
  const written = path.join('/');
  return { pipeline, names: [...new Set([written, percentDecoded(written.replaceAll('+', ' '))])] };
}

/** One message of a queue, whose body is EventBridge's event about `<pipeline>/<name>` in the landing bucket. */
export const dropEventSchema = z
  .object({ Records: z.tuple([z.object({ body: z.string().transform(parseJson).pipe(objectEvent) })]) })
  .transform(({ Records: [{ body }] }) => readings(body.detail.object.key))
  .pipe(z.object({ pipeline: name, names: z.array(z.string()) }));

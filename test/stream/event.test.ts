import { expect, test } from 'vitest';
import { dropEventSchema } from '../../lib/stream/event.js';

const event = (key: string) => ({ Records: [{ body: JSON.stringify({ detail: { object: { key } } }) }] });

test.each([
  ['sales/2024/ventes.csv', ['2024/ventes.csv']],
  ['sales/ventes+d%C3%A9c%2B1.csv', ['ventes+d%C3%A9c%2B1.csv', 'ventes déc+1.csv']],
  ['sales/ventes 100%.csv', ['ventes 100%.csv']],
])('the key %s is found whether or not S3 has encoded it', (key, names) => {
  expect(dropEventSchema.parse(event(key))).toEqual({ pipeline: 'sales', names });
});

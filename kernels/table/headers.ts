// A quick test that shows, for nearly every row, that it is neither empty nor a repeated header.

/** 1 at the hash of each header. */
const headers = memory.data(1 << 16);

/** A 16-bit hash of a text's first four letters and digits, in any case. -1 when it has none, or they are not ASCII. */
function wordHash(start: usize, end: usize): i32 {
  let hash = -1;
  let taken = 0;
  for (let at = start; at < end && taken < 4; at++) {
    const byte = i32(load<u8>(at));
    if (byte > 0x7f) return -1;
    if (u32((byte | 0x20) - 0x61) < 26 || u32(byte - 0x30) < 10) {
      hash = (hash * 31 + (byte | 0x20)) & 0xffff;
      taken++;
    }
  }
  return hash;
}

export function forgetHeaders(): void {
  memory.fill(headers, 0, 1 << 16);
}

export function addHeader(start: usize, length: usize): void {
  const hash = wordHash(start, start + length);
  if (hash >= 0) store<u8>(headers + hash, 1);
}

/** Whether one of the first two words among these fields is no header. `bounds` has a start and an end for each. */
export function isSurelyData(bounds: usize, fields: i32): bool {
  let alike = 0;
  for (let field = 0; field < fields && alike < 2; field++) {
    const hash = wordHash(load<u32>(bounds + field * 8), load<u32>(bounds + field * 8, 4));
    if (hash < 0) continue;
    if (load<u8>(headers + hash) === 0) return true;
    alike++;
  }
  return false;
}

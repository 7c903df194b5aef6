export const tab: u8 = 0x09;
export const lineFeed: u8 = 0x0a;
export const carriageReturn: u8 = 0x0d;
export const space: u8 = 0x20;
export const quote: u8 = 0x22;
export const backslash: u8 = 0x5c;

/** The next byte that is one of these two, or a control byte up to CR. There must be one. */
export function nextStop(from: usize, one: v128, other: v128): usize {
  let at = from;
  let found = 0;
  do {
    const bytes = v128.load(at);
    found = i8x16.bitmask(v128.or(stopsIn(bytes, one), i8x16.eq(bytes, other)));
    at += 16;
  } while (found === 0);
  return at - 16 + ctz(found);
}

/** The next byte that is past ASCII, or a control byte up to CR. There must be one. */
export function nextUnprintable(from: usize): usize {
  let at = from;
  let found = 0;
  do {
    found = i8x16.bitmask(i8x16.le_s(v128.load(at), i8x16.splat(carriageReturn)));
    at += 16;
  } while (found === 0);
  return at - 16 + ctz(found);
}

function joined(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = u32(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16));
  return u64(low) | (u64(u32(i8x16.bitmask(c) | (i8x16.bitmask(d) << 16))) << 32);
}

/** One bit for each of 64 bytes that is this one. */
export function equalBits(at: usize, one: v128): u64 {
  return joined(
    i8x16.eq(v128.load(at), one),
    i8x16.eq(v128.load(at, 16), one),
    i8x16.eq(v128.load(at, 32), one),
    i8x16.eq(v128.load(at, 48), one),
  );
}

/** One bit for each of 64 bytes that is past ASCII. */
export function highBits(at: usize): u64 {
  return joined(v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48));
}

function stopsIn(bytes: v128, one: v128): v128 {
  return v128.or(i8x16.eq(bytes, one), i8x16.le_u(bytes, i8x16.splat(carriageReturn)));
}

/** One bit for each of 64 bytes that is this one, or a control byte up to CR. */
export function stopBits(at: usize, one: v128): u64 {
  return joined(
    stopsIn(v128.load(at), one),
    stopsIn(v128.load(at, 16), one),
    stopsIn(v128.load(at, 32), one),
    stopsIn(v128.load(at, 48), one),
  );
}

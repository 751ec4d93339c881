/** The bit operators on ids. WebAssembly's shifts take their count modulo 32, as JavaScript's do. */
import { integer, valueOf } from "./integers";

function low(id: i32): i32 {
  return valueOf(id) as i32;
}

export function bitNot(a: i32): i32 {
  return integer(~low(a) as i64);
}

export function bigAnd(a: i32, b: i32): i32 {
  return integer(valueOf(a) & valueOf(b));
}

export function bigOr(a: i32, b: i32): i32 {
  return integer(valueOf(a) | valueOf(b));
}

export function bigXor(a: i32, b: i32): i32 {
  return integer(valueOf(a) ^ valueOf(b));
}

export function bitAnd(a: i32, b: i32): i32 {
  return integer((low(a) & low(b)) as i64);
}

export function bitOr(a: i32, b: i32): i32 {
  return integer((low(a) | low(b)) as i64);
}

export function bitXor(a: i32, b: i32): i32 {
  return integer((low(a) ^ low(b)) as i64);
}

export function toInt32(a: i32): i32 {
  return integer(low(a) as i64);
}

export function shiftLeft(a: i32, count: i32): i32 {
  return integer((low(a) << low(count)) as i64);
}

export function shiftRight(a: i32, count: i32): i32 {
  return integer((low(a) >> low(count)) as i64);
}

export function shiftRightUnsigned(a: i32, count: i32): i32 {
  return integer(((low(a) as u32) >>> (low(count) as u32)) as i64);
}

export function imul(a: i32, b: i32): i32 {
  return integer((low(a) * low(b)) as i64);
}

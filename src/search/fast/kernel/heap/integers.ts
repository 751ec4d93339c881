/** Integer arithmetic on ids. 31-bit integers are tagged, larger ones boxed. Fails beyond 2^53. */
import { HALF_BITS, LARGE } from "../../../../compiler/targets/fast/layout";
import { intern } from "./arena";
import { fail, power } from "./host";
import { partOf, push, top } from "./stack";

const SMALL: i64 = 1 << 30;

export function small(value: i32): i32 {
  return (value << 1) | 1;
}

export function valueOf(id: i32): i64 {
  return id & 1 ? ((id >> 1) as i64) : largeValueOf(id);
}

function largeValueOf(id: i32): i64 {
  return (((partOf(id, 0) >> 1) as i64) << HALF_BITS) + (partOf(id, 1) >> 1);
}

export function integer(value: i64): i32 {
  return value < SMALL && value >= -SMALL ? small(value as i32) : large(value);
}

function large(value: i64): i32 {
  if (value > (f64.MAX_SAFE_INTEGER as i64) || value < (f64.MIN_SAFE_INTEGER as i64)) fail();
  const base = top();
  push(small((value >> HALF_BITS) as i32));
  push(small((value as i32) & ((1 << HALF_BITS) - 1)));
  return intern(LARGE, base);
}

export function real(id: i32): f64 {
  return valueOf(id) as f64;
}

/** The id of `value`, which must be integral. Fails if it is not a safe integer. */
export function exact(value: f64): i32 {
  if (!(Math.abs(value) <= f64.MAX_SAFE_INTEGER)) fail();
  return integer(value as i64);
}

function divisor(id: i32): i32 {
  if (id === small(0)) fail();
  return id;
}

export function neg(a: i32): i32 {
  return integer(-valueOf(a));
}

export function abs(a: i32): i32 {
  return valueOf(a) < 0 ? neg(a) : a;
}

export function add(a: i32, b: i32): i32 {
  return integer(valueOf(a) + valueOf(b));
}

export function sub(a: i32, b: i32): i32 {
  return integer(valueOf(a) - valueOf(b));
}

export function mul(a: i32, b: i32): i32 {
  return exact(real(a) * real(b));
}

export function least(a: i32, b: i32): i32 {
  return valueOf(a) < valueOf(b) ? a : b;
}

export function greatest(a: i32, b: i32): i32 {
  return valueOf(a) < valueOf(b) ? b : a;
}

export function floorDiv(a: i32, b: i32): i32 {
  return exact(floor(real(a) / real(divisor(b))));
}

export function truncDiv(a: i32, b: i32): i32 {
  return exact(trunc(real(a) / real(divisor(b))));
}

export function rem(a: i32, b: i32): i32 {
  return integer(valueOf(a) % valueOf(divisor(b)));
}

export function pow(a: i32, b: i32): i32 {
  if (valueOf(b) < 0) fail();
  return exact(power(real(a), real(b)));
}

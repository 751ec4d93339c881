/** The bit operators in TLA+. No intermediate value leaves 32 bits unless the result does. */

export const BIT_HELPERS = {
  BigAnd: {
    doc: "a & b, in two's complement of unbounded width.",
    text: `(a, b) ==
  LET RECURSIVE both(_, _)
      both(x, y) ==
        CASE x = 0 \\/ y = -1 -> x
          [] y = 0 \\/ x = -1 -> y
          [] OTHER -> 2 * both(x \\div 2, y \\div 2) + (x % 2) * (y % 2)
  IN  both(a, b)`,
  },
  BigOr: {
    doc: "a | b, in two's complement of unbounded width.",
    text: "(a, b) == -1 - $BigAnd(-1 - a, -1 - b)",
  },
  BigXor: {
    doc: "a ^ b, in two's complement of unbounded width.",
    text: "(a, b) == $BigAnd($BigOr(a, b), -1 - $BigAnd(a, b))",
  },
  ToInt32: {
    doc: "The low 32 bits of a, as a signed integer.",
    text: "(a) == ((((a \\div 65536) + 32768) % 65536) - 32768) * 65536 + (a % 65536)",
  },
  BitNot: { doc: "JavaScript's ~a.", text: "(a) == -1 - $ToInt32(a)" },
  BitAnd: { doc: "JavaScript's a & b.", text: "(a, b) == $ToInt32($BigAnd(a, b))" },
  BitOr: { doc: "JavaScript's a | b.", text: "(a, b) == $ToInt32($BigOr(a, b))" },
  BitXor: { doc: "JavaScript's a ^ b.", text: "(a, b) == $ToInt32($BigXor(a, b))" },
  ShiftLeft: {
    doc: "JavaScript's a << k. The bit of a with the weight `sign` becomes the sign bit.",
    text: `(a, k) ==
  IF k % 32 = 0 THEN $ToInt32(a)
  ELSE LET sign == 2 ^ (31 - (k % 32))
       IN  ((a % sign) - ((a \\div sign) % 2) * sign) * 2 ^ ((k % 32) - 1) * 2`,
  },
  ShiftRight: {
    doc: "JavaScript's a >> k.",
    text: `(a, k) ==
  IF k % 32 = 0 THEN $ToInt32(a) ELSE ($ToInt32(a) \\div 2) \\div 2 ^ ((k % 32) - 1)`,
  },
  ShiftRightUnsigned: {
    doc: "JavaScript's a >>> k. A negative integer stands for one that is 2^32 greater.",
    text: `(a, k) ==
  IF $ToInt32(a) >= 0 THEN $ShiftRight(a, k)
  ELSE IF k % 32 = 0 THEN $ToInt32(a) + 2147483647 + 2147483647 + 2
  ELSE $ShiftRight(a, k) + 2 ^ (31 - (k % 32)) + 2 ^ (31 - (k % 32))`,
  },
  ShiftRightUnsigned32: {
    doc: "JavaScript's (a >>> k) | 0.",
    text: "(a, k) == IF k % 32 = 0 THEN $ToInt32(a) ELSE $ShiftRightUnsigned(a, k)",
  },
  Add32: {
    doc: "JavaScript's (a + b) | 0.",
    text: `(a, b) ==
  LET low == (a % 65536) + (b % 65536)
  IN  $ShiftLeft((a \\div 65536) + (b \\div 65536) + (low \\div 65536), 16) + (low % 65536)`,
  },
  Sub32: { doc: "JavaScript's (a - b) | 0.", text: "(a, b) == $BitNot($Add32($BitNot(a), b))" },
  Imul: {
    doc: "JavaScript's Math.imul(a, b), by long multiplication with digits of 11 bits.",
    text: `(a, b) ==
  LET digit(x, i) == (x \\div 2048 ^ i) % 2048
      low == digit(a, 0) * digit(b, 0)
      middle == digit(a, 0) * digit(b, 1) + digit(a, 1) * digit(b, 0) + (low \\div 2048)
      high == digit(a, 0) * digit(b, 2) + digit(a, 1) * digit(b, 1) + digit(a, 2) * digit(b, 0)
  IN  $ShiftLeft(high + (middle \\div 2048), 22) + (middle % 2048) * 2048 + (low % 2048)`,
  },
};

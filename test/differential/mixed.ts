/** Random uses of unions that `typeof` or a string tells apart. */
import type { Place } from "./expressions.js";
import { BOOL, INT, quoted, STRING } from "./types.js";

export const MIXED_DECLARATIONS = [
  'type Mixed = number | boolean | "none" | "" | "number" | { readonly n: number };',
  "type Key = number | string;",
];

function mixed(place: Place, depth = 1): string {
  const { random } = place;
  const members = [
    () => place.typed(INT),
    () => place.typed(BOOL),
    () => quoted(random.pick(["none", "", "number"])),
    () => `{ n: ${place.typed(INT)} }`,
  ];
  const inner = () => mixed(place, depth - 1);
  const others = [
    () => `${place.typed(BOOL)} ? ${inner()} : ${inner()}`,
    () => `${inner()} ${random.pick(["||", "&&"])} ${inner()}`,
    () => `[${inner()}, ${inner()}].at(${place.small()}) ?? ${inner()}`,
  ];
  return `((${random.pick(depth > 0 && random.chance(60) ? others : members)()}) as Mixed)`;
}

/** A number that depends on which member of a union a value is. */
export function fromMixed(outer: Place): string {
  const place = outer.at(0);
  const { random } = place;
  const key = () => `(${place.typed(random.pick([INT, STRING]))} as Key)`;
  const bodies = [
    'typeof m === "number" ? m + 1 : typeof m === "object" ? (m?.n ?? 7) : m === "none" ? 2 : Number(m === true)',
    '{ switch (m) { case "none": case "": return 1; case 0: return 2; case null: return 3; default: return typeof m === "number" ? m : 4; } }',
    '{ switch (typeof m) { case "string": return m.length; case "boolean": return Number(m); case "number": return m; default: return m ? m.n : -1; } }',
    '!m ? 0 : m !== true && m !== "none" && m !== "number" ? (typeof m !== "number" ? m.n : -m) : 9',
    '{ let v = m; if (typeof v === "number") v++; else v ||= 5; return typeof v === "number" ? v : (typeof v).length; }',
    'update({ m }, (d) => { if (d.m && typeof d.m === "object") d.m.n += 2; else d.m = 3; }).m === 3 ? 1 : 0',
  ];
  const argument = () => (random.chance(20) ? "null" : mixed(place));
  return random.pick([
    () => `((m: Mixed | null): number => ${random.pick(bodies)})(${argument()})`,
    () => `((m: Mixed | null): number => ${random.pick(bodies)})(${argument()})`,
    () => `setOf<Mixed>(${mixed(place)}, ${mixed(place)}, 1, true).size`,
    () => `digest([${mixed(place)}, ${mixed(place)}].filter((m) => typeof m === "number"))`,
    () => `Number(equal<Mixed | null>(${argument()}, ${argument()}))`,
    () => `[${key()}, 1, "1"].indexOf(${key()})`,
    () => `\`\${${key()}}\`.length`,
  ])();
}

/** Type invariants that relate two places in a state, as a foreign key and a primary key do. */
import { get, hasKey, keysOf, op, over, select, use } from "../../compiler/ir/build.js";
import type { Expr } from "../../compiler/ir/expr.js";
import type { StateExpr } from "../../compiler/ir/model.js";
import { BOOL, sameType } from "../../compiler/ir/types.js";
import { pathsIn, type StatePath } from "./access-paths.js";

export interface Reference {
  /** A stored value is a key of the map, or the map's entry has its own key in this field. */
  readonly relation: "keyOf" | "ownKey";
  readonly path: StatePath;
  readonly map: StatePath;
  readonly holds: StateExpr;
}

/** Whether the keys are ids. A `MapOf` with integer keys is more often indexed by node or round. */
const hasIds = ({ type }: StatePath): boolean =>
  type.kind === "map" &&
  type.form !== "bag" &&
  (type.key.kind === "string" || (type.key.kind === "int" && type.form === "dictionary"));

/** The state's own fields, and the fields of those that are records. */
function fieldsOf(path: StatePath, value: Expr): [StatePath, Expr][] {
  const { type } = path;
  if (type.kind !== "record") return [[path, value]];
  return [...path.parts.values()]
    .flat()
    .flatMap((part, i) => fieldsOf(part, select(value, type.fields[i].name, part.type)));
}

function foreignKeys(root: StatePath, path: StatePath): Reference[] {
  const state = { name: "s", type: root.type };
  return fieldsOf(root, use(state))
    .filter(([map]) => hasIds(map) && map.member !== path)
    .filter(([{ member }]) => member && sameType(member.type, path.type))
    .map(([map, value]) => ({
      relation: "keyOf",
      path,
      map,
      holds: path.everywhere((id) => hasKey(value, id), state),
    }));
}

function primaryKeys(map: StatePath): Reference[] {
  const { member, image } = map;
  if (!member || image?.type.kind !== "record" || !hasIds(map)) return [];
  const parts = [...image.parts.values()].flat();
  return image.type.fields.flatMap(({ name, type }, i): Reference[] => {
    if (!parts[i] || !sameType(type, member.type)) return [];
    const holds = map.everywhere((value) =>
      over("all", "id", keysOf(value), (id) =>
        op("eq", BOOL, select(get(value, id), name, type), id),
      ),
    );
    return [{ relation: "ownKey", path: parts[i], map, holds }];
  });
}

export const referencesIn = (root: StatePath): Reference[] =>
  pathsIn(root).flatMap((path) => [...primaryKeys(path), ...foreignKeys(root, path)]);

/** The TLA+ name of everything that a model names. TLC's output is read back by the same table. */
import { getOrInsert } from "../../../support/maps.js";
import type { ModelIR } from "../../ir/model.js";
import { type DeclaredType, type RecordType, sameType } from "../../ir/types.js";
import type { Type, UnionType } from "../../ir/types.js";
import { asciiName, capitalized, lookUp, NameScope } from "../shared/names.js";

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

const KEYWORDS = words(`
  ACTION ACTIONS ASSUME ASSUMPTION AXIOM BOOLEAN BY CASE CHOOSE CONSTANT CONSTANTS COROLLARY DEF
  DEFINE DEFS DOMAIN ELSE ENABLED EXCEPT EXTENDS FALSE HAVE HIDE IF IN INSTANCE LAMBDA LEMMA LET
  LOCAL MODULE NEW OBVIOUS OMITTED ONLY OTHER PICK PROOF PROPOSITION PROVE QED RECURSIVE STATE
  STRING SUBSET SUFFICES TAKE TEMPORAL TEMPORALS THEN THEOREM TRUE UNCHANGED UNION USE VARIABLE
  VARIABLES WITH WITNESS`);

/** Keywords of a .cfg file, the standard modules' operators, and what every spec defines. */
const TAKEN = words(`
  ACTION_CONSTRAINT ACTION_CONSTRAINTS ALIAS CHECK_DEADLOCK CONSTRAINT CONSTRAINTS INIT INVARIANT
  INVARIANTS NEXT POSTCONDITION POSTCONDITIONS PROPERTIES PROPERTY SPECIFICATION SYMMETRY TYPE
  TYPE_CONSTRAINT VIEW
  Nat Int Seq Len Append Head Tail SubSeq SelectSeq IsFiniteSet Cardinality Print PrintT Assert
  JavaTime TLCGet TLCSet Permutations SortSeq RandomElement Any ToString TLCEval
  Init Next Spec TypeOK vars`);

/** TLC has a module or Java code of its own for these. Some file systems ignore case. */
const TAKEN_MODULES = words(`
  anyset bags finitesets integers json naturals randomization reals realtime sequences strings
  tlc tlcext tlceval tlcgetset toolbox transitiveclosure`);

/** `WF_x` is read as a fairness condition. */
const spell = (text: string): string => asciiName(text).replace(/^([WS]F)(_|$)/, "$1x$2");

/** A name space without the keywords, and without the names for which `isTaken` holds. */
const nameSpace = (isTaken?: (name: string) => boolean): NameScope =>
  new NameScope({ spell, isReserved: (name) => KEYWORDS.has(name) || !!isTaken?.(name) });

export interface FieldName {
  readonly name: string;
  readonly type: Type;
  readonly tla: string;
}

export type NameTable = ReadonlyMap<string, string>;

/** A union's tag has this type in the table of its fields, whatever its variant. */
const TAG: Type = { kind: "string" };

/**
 * Where two variants give one name two types, the fields get two names: TLC compares records
 * field by field in an order of its own, and fails on comparing a number with a string.
 */
function nameFields(type: RecordType | UnionType): FieldName[] {
  const fields =
    type.kind === "record"
      ? type.fields
      : [{ name: type.discriminant, type: TAG }, ...type.variants.flatMap((v) => v.fields)];
  const scope = nameSpace();
  const named: FieldName[] = [];
  for (const { name, type } of fields)
    if (!named.some((other) => other.name === name && sameType(other.type, type)))
      named.push({ name, type, tla: scope.claim(name) });
  return named;
}

export class TlaNames {
  readonly scope = nameSpace((name) => TAKEN.has(name));
  readonly module: string;
  readonly variables: NameTable;
  readonly rules: NameTable;
  readonly properties: NameTable;
  readonly parameters: NameTable;
  /** The names of functions and generators. */
  readonly operators: NameTable;
  readonly null: string;
  private readonly derivedNames = new Map<string, string>();
  private readonly fieldNames = new Map<DeclaredType, FieldName[]>();

  /** Each function in `merged` shares its definition with the invariant of its name. */
  constructor(ir: ModelIR, merged: ReadonlySet<string>) {
    const claimAll = (items: readonly { name: string }[]): Map<string, string> =>
      new Map(items.map(({ name }) => [name, this.scope.claim(name, capitalized(name))]));
    const modules = nameSpace((name) => TAKEN_MODULES.has(name.toLowerCase()));
    this.module = modules.claim(ir.name, `${ir.name}Spec`);
    this.variables = claimAll(ir.state.fields);
    this.rules = claimAll(ir.rules);
    this.properties = claimAll(ir.properties);
    this.parameters = claimAll(ir.parameters);
    const operators = claimAll(
      [...ir.functions, ...ir.generators].filter((f) => !merged.has(f.name)),
    );
    for (const name of merged) operators.set(name, lookUp(this.properties, name));
    this.operators = operators;
    this.null = this.scope.claim("Null");
  }

  /** The module-level name for `role`, always the same. It is renamed if the model uses it. */
  derived(role: string, wanted: string = role): string {
    return getOrInsert(this.derivedNames, role, () => this.scope.claim(wanted));
  }

  fields(owner: RecordType | UnionType): readonly FieldName[] {
    return getOrInsert(this.fieldNames, owner, () => nameFields(owner));
  }

  field(owner: Type, name: string, type: Type): string {
    const fields = owner.kind === "record" || owner.kind === "union" ? this.fields(owner) : [];
    const alike = fields.filter((field) => field.name === name);
    const found = alike.length === 1 ? alike[0] : alike.find((field) => sameType(field.type, type));
    if (!found) throw new Error(`a ${owner.kind} has no field ${name}`);
    return found.tla;
  }

  tag(union: Type): string {
    if (union.kind !== "union") throw new Error(`a ${union.kind} has no tag`);
    return this.fields(union)[0].tla;
  }
}

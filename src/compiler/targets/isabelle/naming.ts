/** Chooses the Isabelle name of everything that a model declares. */
import { hasStrongFairness } from "../../../properties/core.js";
import { getOrInsert } from "../../../support/maps.js";
import { refinementsOf } from "../../analysis/properties.js";
import { matchTypes } from "../../analysis/refinement-types.js";
import { isUseOf } from "../../ir/compare.js";
import type { HistoryDef, ModelIR, Refinement, StateExpr } from "../../ir/model.js";
import { type DeclaredType, type Named, sameType, type Type } from "../../ir/types.js";
import type { EnumType, Field, RecordType, UnionType } from "../../ir/types.js";
import { asciiName, capitalized, lookUp, NameScope } from "../shared/names.js";
import type { Edition } from "./edition.js";
import { isReserved } from "./reserved.js";
import { splitView, type ViewPart } from "./view-part.js";

/** No constant gets these names, so statements and proofs can always use them as variables. */
const USUAL_VARIABLES = new Set(["s", "s'", "r", "t", "P"]);

const spell = (text: string): string => asciiName(text) + (/'{1,2}$/.exec(text)?.[0] ?? "");

const withSuffixes =
  (...suffixes: string[]) =>
  (name: string): string[] => [name, ...suffixes.map((suffix) => `${name}_${suffix}`)];

// A family is a name with those that Isabelle or the generated theories derive from it.
const theoryFamily = withSuffixes("model", "Exec", "View", "Graph", "def", "axioms", "axioms_def");

const ruleFamily = (hasArgument = false): ((name: string) => string[]) => {
  const ofArguments = hasArgument ? ["arguments", "arguments_def"] : [];
  return withSuffixes("def", "successors", "successors_def", "sound", ...ofArguments);
};

const constructorFamily = (name: string): string[] =>
  [name, `is_${name}`].flatMap(withSuffixes("def"));

const typeFamily = (name: string): string[] => [
  ...withSuffixes("ext", "scheme", "ext_def", "ext_Tuple_Iso")(name),
  ...["case", "rec", "size", "Abs", "Rep", "ctor", "dtor", "pre", "equal"].flatMap((prefix) => [
    `${prefix}_${name}`,
    `${prefix}_${name}_ext`,
  ]),
];

/** An enum as a union whose variants have no fields. */
export const variantsOf = (
  type: EnumType | UnionType,
): readonly { readonly tag: string; readonly fields: readonly Field[] }[] =>
  type.kind === "union" ? type.variants : type.members.map((tag) => ({ tag, fields: [] }));

interface Selector {
  readonly field: string;
  readonly type: Type;
  readonly name: string;
}

/** A stand-in property, from which `derived` makes the name of strong fairness. */
export const STRONGLY = { name: "strongly" };

/** A type that another model's theory declares. */
interface Origin {
  readonly names: Naming;
  readonly type: DeclaredType;
}

/** The IR name of an added function. The leading space prevents a clash with the model's. */
export const addedCallee = (name: string): string => ` ${name}`;

/** The names that a model's history adds. */
export interface HistoryNames {
  /** The history in the form that its theory prints. */
  readonly definition: HistoryDef;
  readonly theory: string;
  readonly init: string;
  readonly next: string;
  /** The predicate that some run reaches a state with a history. */
  readonly recorded: string;
  /** The variable for a history: `h`, with a number if that is taken. */
  readonly h: string;
}

export class Naming {
  /** The model in the form that its theories print. */
  readonly ir: ModelIR;
  /** `core` is `ir` without its view; `viewPart` has the declarations that only the view uses. */
  readonly core: ModelIR;
  readonly viewPart: ViewPart;
  readonly theory: string;
  readonly history: HistoryNames | null;
  /** The naming of the abstract model of each refinement, by property name. */
  readonly refined = new Map<string, Naming>();
  /** The models whose theories this one imports. */
  readonly imports: Naming[] = [];
  /** The types that another model's theory declares. A refinement mapping must reuse them. */
  private readonly borrowed: Map<DeclaredType, Origin>;
  private readonly scope = new NameScope({
    isReserved: (name) => isReserved(name, this.edition) || USUAL_VARIABLES.has(name),
    spell,
  });
  private readonly declared = new Map<Named, string>();
  /** The names of a record's fields, an enum's members or a union's tags. */
  private readonly members = new Map<DeclaredType, Map<string, string>>();
  private readonly selectors = new Map<UnionType, Selector[]>();
  private readonly makers = new Map<RecordType, string>();
  private readonly callees = new Map<string, string>();
  private readonly parameters = new Map<string, string>();
  private readonly rules = new Map<string, string>();
  private readonly theorems = new Map<Named, string>();
  private readonly derivedNames = new Map<string, string>();
  private readonly aliases = new Set<Named>();

  /**
   * If two things want one name, the one that proofs mention more often gets it. `family` has the
   * models named so far, and `imposed` those of their types that this model must reuse.
   */
  constructor(
    readonly source: ModelIR,
    readonly edition: Edition,
    readonly family = new Map<string, Naming>(),
    imposed: ReadonlyMap<DeclaredType, Origin> = new Map(),
  ) {
    const { scope } = this;
    const ir = (this.ir = edition.model(source));
    [this.core, this.viewPart] = splitView(ir, source);
    this.borrowed = new Map(imposed);
    for (const { names } of imposed.values()) this.import(names);
    for (const property of refinementsOf(ir)) this.borrowFrom(property);
    scope.reserve(...typeFamily("rule"));
    const name = capitalized(asciiName(ir.name));
    // Some file systems cannot tell STDFORM.thy from Stdform.thy.
    const wanted = /^stdform/i.test(name) ? `My_${name}` : name;
    this.theory = scope.claimFamily(theoryFamily, wanted, `${wanted}_Spec`);
    for (const { name, hasArgument } of ir.rules)
      this.rules.set(name, scope.claimFamily(ruleFamily(hasArgument), name, `${name}_rule`));
    for (const type of this.ownTypes(ir.types))
      this.declared.set(type, scope.claimFamily(typeFamily, type.name, `${type.name}_type`));
    if (!this.borrowed.has(ir.state)) this.nameFields(ir.state, false);
    for (const { name } of ir.parameters)
      this.parameters.set(name, scope.claim(name, `${name}_param`));
    this.nameDefinitions(ir);
    for (const property of ir.properties)
      this.theorems.set(property, scope.claim(`${asciiName(property.name)}_holds`));
    this.nameMembers(ir);
    for (const assumption of ir.assumptions)
      this.declared.set(assumption, scope.claim(assumption.name, `${assumption.name}_assumed`));
    // These names are claimed now, so that no local name can shadow one.
    for (const property of refinementsOf(ir))
      for (const suffix of ["state", "simulation"]) this.derived(property, suffix);
    for (const property of refinementsOf(ir)) if (property.over) this.derived(property, "by_moves");
    if (ir.properties.some(hasStrongFairness)) this.derived(STRONGLY, "fair");
    this.history = source.history ? this.nameHistory(source.history) : null;
  }

  /** Names declarations beyond the model's, and returns the functions as the theories print them. */
  protected nameMore({ types, functions: given }: ViewPart): ViewPart["functions"] {
    const { functions } = this.edition.model({ ...this.source, functions: given });
    for (const type of types)
      this.declared.set(type, this.scope.claimFamily(typeFamily, type.name, `${type.name}_type`));
    const nothingElse = {
      generators: [],
      properties: [],
      constraint: null,
      stepConstraint: undefined,
      view: null,
    };
    this.nameDefinitions({ ...this.ir, functions, ...nothingElse });
    return functions;
  }

  /** The history is named last, so that it displaces none of the model's names. */
  private nameHistory(source: HistoryDef): HistoryNames {
    const { scope, ir } = this;
    const definition = { ...source, functions: this.nameMore(source) };
    for (const lemma of source.lemmas)
      this.theorems.set(lemma, scope.claim(`${asciiName(lemma.name)}_holds`));
    this.nameMembers({ ...ir, types: source.types });
    const family = withSuffixes("def", "init", "step", "reachable", "exists");
    const recorded = scope.claimFamily(family, "recorded");
    let h = "h";
    for (let n = 2; this.isTaken(h); n++) h = `h${n}`;
    const [init, next] = [this.callee(source.init), this.callee(source.next)];
    return { definition, theory: `${this.theory}_History`, init, next, recorded, h };
  }

  private import(names: Naming): void {
    if (!this.imports.includes(names)) this.imports.push(names);
    this.scope.reserve(...withSuffixes("model", "Refined")(names.theory));
  }

  private borrowFrom(property: Named & Refinement): void {
    const { family, borrowed } = this;
    const pairs = [...matchTypes(property).own];
    const shared = pairs.flatMap(([theirs, ours]) => {
      const origin = borrowed.get(ours);
      return origin ? [[theirs, origin] as const] : [];
    });
    const { model } = property;
    const names =
      family.get(model.name) ?? new Naming(model, this.edition, family, new Map(shared));
    family.set(model.name, names);
    this.refined.set(property.name, names);
    this.import(names);
    for (const [{ name }, ours] of pairs) {
      const type = names.ir.types.find((one) => one.name === name) as DeclaredType;
      borrowed.set(ours, names.borrowed.get(type) ?? { names, type });
    }
  }

  /** Keeps the types that this model's theories declare, and drops the borrowed ones. */
  ownTypes(types: readonly DeclaredType[]): DeclaredType[] {
    return types.filter((type) => !this.borrowed.has(type));
  }

  /** A name derived from a property, such as its mapping's. It never displaces a model's name. */
  derived(property: Pick<Named, "name">, suffix: string): string {
    return getOrInsert(this.derivedNames, `${suffix} ${property.name}`, () =>
      this.scope.claimFamily(withSuffixes("def"), `${asciiName(property.name)}_${suffix}`),
    );
  }

  private nameDefinitions(ir: ModelIR): void {
    const define = (name: string, ...suffixes: string[]): string =>
      this.scope.claimFamily(withSuffixes("def", ...suffixes), name, `${asciiName(name)}'`);
    for (const { name, recursive } of ir.functions)
      this.callees.set(name, recursive ? define(name, "run", "run_def") : define(name));
    for (const { name } of ir.generators)
      this.callees.set(name, define(name, "set", "set_def", "agrees"));
    const nameStateExpr = (named: Named, expr: StateExpr | null): void => {
      const alias = expr !== null && isCallOf(named.name, expr);
      if (alias) this.aliases.add(named);
      this.declared.set(named, alias ? this.callee(named.name) : define(named.name));
    };
    for (const property of ir.properties)
      nameStateExpr(property, property.form === "invariant" ? property.holds : null);
    for (const named of [ir.constraint, ir.view]) if (named) nameStateExpr(named, named);
    if (ir.stepConstraint) nameStateExpr(ir.stepConstraint, null);
  }

  protected nameMembers(ir: ModelIR): void {
    const types = this.ownTypes(ir.types);
    const fields = types.flatMap((type) => (type.kind === "record" ? type.fields : []));
    const isContested = (field: Field): boolean =>
      fields.filter(({ name }) => name === field.name).length > 1 ||
      !this.scope.isFree(asciiName(field.name));
    for (const type of types)
      if (type.kind !== "record") this.nameVariants(type);
      else if (type !== ir.state) this.nameFields(type, type.fields.some(isContested));
  }

  private nameFields(type: RecordType, prefixAll: boolean): void {
    const names = type.fields.map(({ name }): [string, string] => {
      const prefixed = `${this.of(type)}_${asciiName(name)}`;
      const family = withSuffixes("update", "def", "update_def");
      return [name, this.scope.claimFamily(family, prefixAll ? prefixed : name, prefixed)];
    });
    this.members.set(type, new Map(names));
    if (type.recursive)
      this.makers.set(type, this.scope.claimFamily(withSuffixes("def"), `Make_${this.of(type)}`));
  }

  private nameVariants(type: EnumType | UnionType): void {
    const constructors = variantsOf(type).map(({ tag }): [string, string] => {
      const [bare, prefixed] = [capitalized(asciiName(tag)), `${this.of(type)}_${asciiName(tag)}`];
      return [tag, this.scope.claimFamily(constructorFamily, bare, prefixed)];
    });
    this.members.set(type, new Map(constructors));
    if (type.kind === "enum") return;
    const selectors: Selector[] = [];
    this.selectors.set(type, selectors);
    for (const variant of type.variants)
      for (const { name: field, type: fieldType } of variant.fields) {
        if (this.selector(type, field, fieldType) !== undefined) continue;
        const name = this.scope.claimFamily(
          withSuffixes("def"),
          `${this.of(type)}_${asciiName(field)}`,
          `${this.member(type, variant.tag)}_${asciiName(field)}`,
        );
        selectors.push({ field, type: fieldType, name });
      }
  }

  /** The name of a type, an assumption, a property, the constraint or the view. */
  of(named: Named): string {
    const origin = this.borrowed.get(named as DeclaredType);
    return origin
      ? `${origin.names.theory}.${origin.names.of(origin.type)}`
      : lookUp(this.declared, named);
  }

  /** The name of the type of states. */
  get state(): string {
    return this.of(this.ir.state);
  }

  /** Whether `named` only calls the function of the same name, which is then used in its place. */
  isAlias(named: Named): boolean {
    return this.aliases.has(named);
  }

  member(type: DeclaredType, name: string): string {
    const origin = this.borrowed.get(type);
    if (!origin) return lookUp(lookUp(this.members, type), name);
    // Isabelle's record syntax recognises a field only by a suffix of its qualified name.
    const owner = type.kind === "record" ? this.of(type) : origin.names.theory;
    return `${owner}.${origin.names.member(origin.type, name)}`;
  }

  /** The constructor of a record that contains itself. */
  maker(type: RecordType): string {
    const origin = this.borrowed.get(type);
    if (!origin) return lookUp(this.makers, type);
    return `${origin.names.theory}.${origin.names.maker(origin.type as RecordType)}`;
  }

  /** The test for one variant. */
  discriminator(type: UnionType, tag: string): string {
    return this.member(type, tag).replace(/[^.]+$/, "is_$&");
  }

  /** The selector of a union's field. Variants share it if the field's name and type agree. */
  selector(union: UnionType, field: string, type: Type): string | undefined {
    const origin = this.borrowed.get(union);
    if (origin) {
      const fieldsOf = ({ variants }: UnionType): Field[] =>
        variants.flatMap(({ fields }) => fields);
      const at = fieldsOf(union).findIndex((one) => one.name === field && sameType(one.type, type));
      const theirs = origin.type as UnionType;
      return at < 0
        ? undefined
        : `${origin.names.theory}.${origin.names.selector(theirs, field, fieldsOf(theirs)[at].type)}`;
    }
    return lookUp(this.selectors, union).find(
      (selector) => selector.field === field && sameType(selector.type, type),
    )?.name;
  }

  theorem(property: Named): string {
    return lookUp(this.theorems, property);
  }

  callee(name: string): string {
    return name.startsWith(" ") ? name.slice(1) : lookUp(this.callees, name);
  }

  parameter(name: string): string {
    return lookUp(this.parameters, name);
  }

  rule(name: string): string {
    return lookUp(this.rules, name);
  }

  private isTaken(name: string): boolean {
    return !this.scope.isFree(name) || this.imports.some((other) => other.isTaken(name));
  }

  /** The name space of bound variables, in which the names `taken` are reserved. */
  variableScope(...taken: readonly string[]): NameScope {
    const isReserved = (name: string): boolean => !USUAL_VARIABLES.has(name) && this.isTaken(name);
    const scope = new NameScope({ isReserved, spell });
    scope.reserve(...taken);
    return scope;
  }
}

function isCallOf(name: string, { state, body }: StateExpr): boolean {
  if (body.kind !== "call" || body.callee !== name || body.args.length !== 1) return false;
  return isUseOf(state, body.args[0]);
}

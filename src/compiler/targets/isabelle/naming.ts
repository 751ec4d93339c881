/** Chooses the Isabelle name of everything that a model declares. */
import type { Variable } from "../../ir/expr.js";
import type { ModelIR, StateExpr } from "../../ir/model.js";
import { type DeclaredType, type Named, sameType, type Type } from "../../ir/types.js";
import type { EnumType, RecordType, UnionType } from "../../ir/types.js";
import { asciiName, NameScope } from "../shared/names.js";
import { isReserved } from "./reserved.js";

/** Kept from constants, so that statements and proofs can always use them as variables. */
const USUAL_VARIABLES = new Set(["s", "s'", "r", "t", "P"]);

const spell = (text: string): string => asciiName(text) + (/'{1,2}$/.exec(text)?.[0] ?? "");
const capitalised = (text: string): string => asciiName(text).replace(/^./, (c) => c.toUpperCase());

const withSuffixes =
  (...suffixes: string[]) =>
  (name: string): string[] => [name, ...suffixes.map((suffix) => `${name}_${suffix}`)];

const typeFamily = (name: string): string[] => [
  ...withSuffixes("ext", "scheme", "ext_def", "ext_Tuple_Iso")(name),
  ...["case", "rec", "size", "Abs", "Rep", "ctor", "dtor", "pre", "equal"].flatMap((prefix) => [
    `${prefix}_${name}`,
    `${prefix}_${name}_ext`,
  ]),
];

function required<K, V>(map: ReadonlyMap<K, V>, key: K): V {
  const value = map.get(key);
  if (value === undefined) throw new Error(`no Isabelle name for ${JSON.stringify(key)}`);
  return value;
}

/** The variables in scope at one place. Binding gives a new one, and shadows nothing. */
export class Locals {
  constructor(
    private readonly scope: NameScope,
    private readonly lookUp: (variable: Variable) => string | undefined = () => undefined,
  ) {}

  nameOf(variable: Variable): string {
    const name = this.lookUp(variable);
    if (name === undefined) throw new Error(`the variable ${variable.name} is not in scope`);
    return name;
  }

  fresh(wanted: string): [string, Locals] {
    const scope = this.scope.inner();
    const base = asciiName(wanted);
    return [scope.claim(base, `${base}'`, `${base}''`), new Locals(scope, this.lookUp)];
  }

  /** With `variable` under a name that the caller has kept free. */
  bindAs(variable: Variable, name: string): Locals {
    const scope = this.scope.inner();
    scope.reserve(name);
    return new Locals(scope, (other) => (other === variable ? name : this.lookUp(other)));
  }

  bind(variable: Variable): [string, Locals] {
    const [name] = this.fresh(variable.name);
    return [name, this.bindAs(variable, name)];
  }

  bindAll(variables: readonly Variable[]): [string[], Locals] {
    return variables.reduce<[string[], Locals]>(
      ([names, locals], variable) => {
        const [name, inner] = locals.bind(variable);
        return [[...names, name], inner];
      },
      [[], this],
    );
  }
}

interface Selector {
  readonly field: string;
  readonly type: Type;
  readonly name: string;
}

export class Naming {
  readonly theory: string;
  private readonly scope = new NameScope({
    isReserved: (name) => isReserved(name) || USUAL_VARIABLES.has(name),
    spell,
  });
  private readonly declared = new Map<Named, string>();
  /** A record's fields, an enum's members or a union's tags. */
  private readonly members = new Map<DeclaredType, Map<string, string>>();
  private readonly selectors = new Map<UnionType, Selector[]>();
  private readonly callees = new Map<string, string>();
  private readonly parameters = new Map<string, string>();
  private readonly rules = new Map<string, string>();
  private readonly theorems = new Map<Named, string>();
  private readonly aliases = new Set<Named>();

  /** Where two things want one name, the one that proofs mention more often comes first. */
  constructor(ir: ModelIR) {
    const { scope } = this;
    scope.reserve(...typeFamily("rule"));
    const name = capitalised(ir.name);
    // Some file systems cannot tell STDFORM.thy from Stdform.thy.
    const wanted = /^stdform/i.test(name) ? `My_${name}` : name;
    const theoryFamily = withSuffixes(
      "model",
      "Exec",
      "View",
      "Graph",
      "def",
      "axioms",
      "axioms_def",
    );
    this.theory = scope.claimFamily(theoryFamily, wanted, `${wanted}_Spec`);
    for (const rule of ir.rules) {
      const family = withSuffixes("def", "successors", "successors_def", "sound");
      this.rules.set(rule.name, scope.claimFamily(family, rule.name, `${rule.name}_rule`));
    }
    for (const type of ir.types)
      this.declared.set(type, scope.claimFamily(typeFamily, type.name, `${type.name}_type`));
    this.nameFields(ir.state, false);
    for (const { name } of ir.parameters)
      this.parameters.set(name, scope.claim(name, `${name}_param`));
    this.nameDefinitions(ir);
    for (const property of ir.properties)
      this.theorems.set(property, scope.claim(`${asciiName(property.name)}_holds`));
    this.nameMembers(ir);
    for (const assumption of ir.assumptions)
      this.declared.set(assumption, scope.claim(assumption.name, `${assumption.name}_assumed`));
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
      nameStateExpr(property, property.kind === "invariant" ? property.holds : null);
    for (const named of [ir.constraint, ir.view]) if (named) nameStateExpr(named, named);
  }

  private nameMembers(ir: ModelIR): void {
    const uses = new Map<string, number>();
    for (const type of ir.types)
      if (type.kind === "record")
        for (const { name } of type.fields) uses.set(name, (uses.get(name) ?? 0) + 1);
    const isContested = ({ name }: Named): boolean =>
      uses.get(name) !== 1 || !this.scope.isFree(asciiName(name));
    for (const type of ir.types)
      if (type.kind === "enum") this.nameConstructors(type, type.members);
      else if (type.kind === "union") this.nameVariants(type);
      else if (type !== ir.state) this.nameFields(type, type.fields.some(isContested));
  }

  private nameFields(type: RecordType, prefixAll: boolean): void {
    const names = type.fields.map(({ name }): [string, string] => {
      const prefixed = `${this.of(type)}_${asciiName(name)}`;
      const family = withSuffixes("update", "def", "update_def");
      return [name, this.scope.claimFamily(family, prefixAll ? prefixed : name, prefixed)];
    });
    this.members.set(type, new Map(names));
  }

  private nameConstructors(type: EnumType | UnionType, tags: readonly string[]): void {
    const family = (name: string): string[] => [
      name,
      `${name}_def`,
      `is_${name}`,
      `is_${name}_def`,
    ];
    const names = tags.map((tag): [string, string] => [
      tag,
      this.scope.claimFamily(family, capitalised(tag), `${this.of(type)}_${asciiName(tag)}`),
    ]);
    this.members.set(type, new Map(names));
  }

  private nameVariants(type: UnionType): void {
    const tags = type.variants.map((variant) => variant.tag);
    this.nameConstructors(type, tags);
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

  /** Of a type, an assumption, a property, the constraint or the view. */
  of(named: Named): string {
    return required(this.declared, named);
  }

  /** Whether this only passes its state to the function of its name, which then stands for it. */
  isAlias(named: Named): boolean {
    return this.aliases.has(named);
  }

  member(type: DeclaredType, name: string): string {
    return required(required(this.members, type), name);
  }

  /** Variants share a selector where they have a field of one name and type. */
  selector(union: UnionType, field: string, type: Type): string | undefined {
    return required(this.selectors, union).find(
      (selector) => selector.field === field && sameType(selector.type, type),
    )?.name;
  }

  theorem(property: Named): string {
    return required(this.theorems, property);
  }

  callee(name: string): string {
    return required(this.callees, name);
  }

  parameter(name: string): string {
    return required(this.parameters, name);
  }

  rule(name: string): string {
    return required(this.rules, name);
  }

  /** A scope with no variables yet, in which `taken` are not handed out. */
  locals(...taken: readonly string[]): Locals {
    const isReserved = (name: string): boolean =>
      !USUAL_VARIABLES.has(name) && !this.scope.isFree(name);
    const scope = new NameScope({ isReserved, spell });
    scope.reserve(...taken);
    return new Locals(scope);
  }
}

function isCallOf(name: string, { state, body }: StateExpr): boolean {
  if (body.kind !== "call" || body.callee !== name || body.args.length !== 1) return false;
  return body.args[0].kind === "variable" && body.args[0].variable === state;
}

/**
 * Finds which generators a rule may run, by abstract interpretation of the expressions that make
 * and call functions. Whatever it cannot follow is "unknown".
 */
import { eachIn } from "../../search/plain/load/grounding.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { ownNodes } from "../../search/plain/load/instrumentation/choices.js";
import { isConst } from "../../search/plain/load/syntax.js";
import { ts, type TypeScript } from "../../support/typescript/load.js";
import { stripped } from "../../support/typescript/nodes.js";
import type { TypeArguments, Typed } from "./printer.js";
import {
  type FunctionNode,
  isFunctionNode,
  isInRuntime,
  type ModelProgram,
  parametersOf,
} from "./program.js";

type Node = TypeScript.Node;

export interface Scope {
  /** The values of the parameters in scope, each found on demand. */
  readonly parameters: ReadonlyMap<Node, () => Value[]>;
  readonly types: TypeArguments;
  /** For a function of the loaded model: the values of the variables that are declared outside it. */
  readonly closure?: { readonly node: Node; readonly captured: ReadonlyMap<string, unknown> };
}

export interface Code {
  readonly node: FunctionNode;
  readonly scope: Scope;
}

export type Value =
  | ({ readonly kind: "function" } & Code)
  /** The result of calling a `function*`. */
  | ({ readonly kind: "generator" } & Code)
  /** A rule from `eachOf`, and the result of calling it. */
  | { readonly kind: "each"; readonly rules: Value[]; readonly argument?: Typed }
  | { readonly kind: "steps of each"; readonly rules: Value[]; readonly argument?: Typed }
  | {
      readonly kind: "object";
      readonly node: TypeScript.ObjectLiteralExpression;
      readonly scope: Scope;
    }
  /** An array or a set. Its elements have no choices. */
  | { readonly kind: "collection" }
  | { readonly kind: "unknown" };

const UNKNOWN: Value[] = [{ kind: "unknown" }];
const TOP: Scope = { parameters: new Map(), types: new Map() };
const MAX_CALL_DEPTH = 8;

export class Evaluator {
  private depth = 0;

  constructor(
    private readonly program: ModelProgram,
    private readonly model: LoadedModel,
  ) {}

  /** A rule as the source defines it, which keeps the type arguments of its factories. */
  writtenRule(name: string): Value[] {
    const { checker, entry } = this.program;
    const module = checker.getSymbolAtLocation(entry);
    const exported = module && checker.tryGetMemberInModuleExports("default", module);
    const model = this.ofSymbol(exported && this.program.resolved(exported), TOP);
    return this.member(this.member(model, "rules"), name);
  }

  /** A function of the loaded model, however it was computed. */
  loaded(fn: unknown): Value[] {
    if (typeof fn !== "function") return UNKNOWN;
    const each = eachIn(fn as never);
    if (each) return [{ kind: "each", rules: this.loaded(each.rule) }];
    const closure = this.model.topLevel.closureOf(fn);
    const node = closure && this.program.functionAt(closure.place);
    if (!node) return UNKNOWN;
    const scope = { ...TOP, closure: { node, captured: closure.captured } };
    return [{ kind: "function", node, scope }];
  }

  evaluate(expression: Node, scope: Scope): Value[] {
    const node = stripped(expression);
    if (isFunctionNode(node)) return [{ kind: "function", node, scope }];
    if (ts.isObjectLiteralExpression(node)) return [{ kind: "object", node, scope }];
    const { checker } = this.program;
    const type = checker.getTypeAtLocation(node);
    const name = type.getSymbol()?.name ?? "";
    if (checker.isTupleType(type) || /^((Readonly)?(Array|Set)|SetOf|BagOf)$/.test(name))
      return [{ kind: "collection" }];
    if (ts.isConditionalExpression(node))
      return [node.whenTrue, node.whenFalse].flatMap((branch) => this.evaluate(branch, scope));
    if (ts.isCallExpression(node)) return this.call(node, scope);
    if (ts.isIdentifier(node)) return this.ofSymbol(this.program.symbolOf(node), scope);
    if (!ts.isPropertyAccessExpression(node)) return UNKNOWN;
    const owner = this.program.symbolOf(node.expression);
    return owner && owner.flags & ts.SymbolFlags.Module
      ? this.ofSymbol(this.program.symbolOf(node.name), scope)
      : this.member(this.evaluate(node.expression, scope), node.name.text);
  }

  /** What a call may return. Parameters without an entry in `given` are unknown. */
  apply(callee: Value, given: (() => Value[])[] = [], types: TypeArguments = new Map()): Value[] {
    if (callee.kind === "each") return [{ ...callee, kind: "steps of each" }];
    if (callee.kind !== "function") return UNKNOWN;
    const { node } = callee;
    const parameters = new Map(callee.scope.parameters);
    parametersOf(node).forEach((one, i) => parameters.set(one, given[i] ?? (() => UNKNOWN)));
    const scope = {
      ...callee.scope,
      parameters,
      types: new Map([...callee.scope.types, ...types]),
    };
    if (node.asteriskToken) return [{ kind: "generator", node, scope }];
    const body = node.body as Node;
    const results = ts.isBlock(body)
      ? ownNodes(body).flatMap((one) => (ts.isReturnStatement(one) && one.expression) || [])
      : [body];
    return this.deeper(() => results.flatMap((result) => this.evaluate(result, scope)));
  }

  private deeper(work: () => Value[]): Value[] {
    if (this.depth >= MAX_CALL_DEPTH) return UNKNOWN;
    this.depth++;
    const values = work();
    this.depth--;
    return values;
  }

  private call(node: TypeScript.CallExpression, scope: Scope): Value[] {
    const { checker } = this.program;
    const signature = checker.getResolvedSignature(node);
    const declaration = signature?.declaration as TypeScript.SignatureDeclaration | undefined;
    const inferred = (signature && checker.getTypeArgumentsForResolvedSignature(signature)) ?? [];
    const typed = inferred.map((type): Typed => ({ type, typeArguments: scope.types }));
    const builtIn = declaration && isInRuntime(declaration) && declaration.name?.getText();
    if (node.arguments.some(ts.isSpreadElement)) return UNKNOWN;
    const given = node.arguments.map((argument) => () => this.evaluate(argument, scope));
    if (builtIn === "defineModel") return given[0]();
    if (builtIn === "eachOf") return [{ kind: "each", rules: given[1](), argument: typed[2] }];
    const types = new Map(
      (declaration?.typeParameters ?? [])
        .slice(0, typed.length)
        .map((parameter, i) => [checker.getTypeAtLocation(parameter), typed[i]]),
    );
    return this.evaluate(node.expression, scope).flatMap((one) => this.apply(one, given, types));
  }

  private ofSymbol(symbol: TypeScript.Symbol | undefined, scope: Scope): Value[] {
    const node = symbol?.declarations?.find(isFunctionNode) ?? symbol?.valueDeclaration;
    if (!symbol || !node) return UNKNOWN;
    if (isFunctionNode(node)) return [{ kind: "function", node, scope }];
    if (ts.isExportAssignment(node)) return this.evaluate(node.expression, scope);
    const parameter = scope.parameters.get(node);
    if (parameter) return parameter();
    const { closure } = scope;
    const captured = closure?.captured.get(symbol.name);
    if (typeof captured === "function" && !ts.findAncestor(node, (one) => one === closure?.node))
      return this.loaded(captured);
    const isNamed = ts.isVariableDeclaration(node) && isConst(node) && node.initializer;
    return isNamed ? this.deeper(() => this.evaluate(isNamed, scope)) : UNKNOWN;
  }

  private member(owners: Value[], name: string): Value[] {
    return owners.flatMap((owner) => this.ownMember(owner, name) ?? UNKNOWN);
  }

  /** Undefined if the object surely has no such member. */
  private ownMember(owner: Value, name: string): Value[] | undefined {
    if (owner.kind !== "object") return UNKNOWN;
    const { node, scope } = owner;
    for (const property of node.properties.toReversed()) {
      if (ts.isSpreadAssignment(property)) {
        const spread = this.evaluate(property.expression, scope);
        const found = spread.length === 1 ? this.ownMember(spread[0], name) : UNKNOWN;
        if (found) return found;
      } else if (ts.isComputedPropertyName(property.name)) return UNKNOWN;
      else if (property.name.text !== name) continue;
      else if (ts.isPropertyAssignment(property)) return this.evaluate(property.initializer, scope);
      else if (ts.isMethodDeclaration(property)) return this.evaluate(property, scope);
      else return ts.isAccessor(property) ? UNKNOWN : this.evaluate(property.name, scope);
    }
    return undefined;
  }
}

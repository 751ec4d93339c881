/**
 * Finds the instantiations of type parameters. A generic function is compiled once for all literal
 * types, so the check for `as T` must admit every `T` that the model's calls supply.
 */
import { ts } from "ts-morph";
import { getOrInsert } from "../../../support/maps.js";
import { someNode } from "../../../support/typescript/nodes.js";
import { isRuntimeFile, type ModelProgram } from "../source/program.js";
import { descendants } from "../source/syntax.js";

export class GenericCasts {
  private instances?: Map<ts.Type, Set<ts.Type>>;
  private readonly casting = new Map<ts.Node, boolean>();

  constructor(private readonly program: ModelProgram) {}

  /** The type arguments that the model's calls supply for `parameter`. */
  readonly instancesOf = (parameter: ts.Type): ts.Type[] | undefined => {
    const found = (this.instances ??= this.allInstances()).get(parameter);
    return found && [...found];
  };

  private allInstances(): Map<ts.Type, Set<ts.Type>> {
    const all = new Map<ts.Type, Set<ts.Type>>();
    const calls = descendants(this.program.statements).filter(ts.isCallExpression);
    for (const [parameter, given] of calls.flatMap((call) => this.argumentsOf(call)))
      if (given !== parameter) getOrInsert(all, parameter, () => new Set()).add(given);
    return all;
  }

  /** Each type parameter of the callee, with its type argument in `call`. */
  argumentsOf(call: ts.CallExpression): [parameter: ts.Type, given: ts.Type][] {
    const { checker } = this.program;
    const signature = checker.getResolvedSignature(call);
    const declared = signature?.declaration?.typeParameters;
    if (!declared) return [];
    const given = checker.getTypeArgumentsForResolvedSignature(signature) ?? [];
    return given.map((type, i) => [checker.getTypeAtLocation(declared[i]), type]);
  }

  mentionsParameter(written: ts.Node): boolean {
    const { checker } = this.program;
    return someNode(written, (node) => {
      if (ts.isTypeQueryNode(node)) return true;
      const symbol = ts.isTypeReferenceNode(node) && checker.getSymbolAtLocation(node.typeName);
      return !!symbol && (symbol.flags & ts.SymbolFlags.TypeParameter) !== 0;
    });
  }

  /** Whether a generic function, or one that it calls, casts a value to a type parameter. */
  casts(fn: ts.Node): boolean {
    const { checker } = this.program;
    if (!ts.isFunctionLike(fn) || !fn.typeParameters) return false;
    const known = this.casting.get(fn);
    if (known !== undefined) return known;
    this.casting.set(fn, false);
    const result = someNode(fn, (node) => {
      if (ts.isCallExpression(node)) {
        const callee = checker.getResolvedSignature(node)?.declaration;
        return !!callee && !isRuntimeFile(callee.getSourceFile()) && this.casts(callee);
      }
      if (!ts.isAssertionExpression(node) || !this.mentionsParameter(node.type)) return false;
      const [from, to] = [node.expression, node].map((side) => checker.getTypeAtLocation(side));
      return !checker.isTypeAssignableTo(from, to);
    });
    this.casting.set(fn, result);
    return result;
  }
}

/** Finds the names and types of a rule's choices: what the recorder would note at each `yield`. */
import { distinctNames } from "../../search/plain/load/choices/recorder.js";
import {
  loopsAround,
  ownNodes,
  variablesOf,
} from "../../search/plain/load/instrumentation/choices.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { boundNames, isTarget } from "../../search/plain/load/syntax.js";
import { groupedBy } from "../../support/maps.js";
import { ts, type TypeScript } from "../../support/typescript/load.js";
import { someNode } from "../../support/typescript/nodes.js";
import { type Code, Evaluator, type Value } from "./evaluator.js";
import type { Typed } from "./printer.js";
import { type ModelProgram, parametersOf, partsOfYield } from "./program.js";

type Node = TypeScript.Node;

interface Binding {
  readonly name: string;
  /** Undefined if it is not known. */
  readonly type?: Typed;
}

/** The bindings at one `yield`, outermost first. Unless it has an `end`, there are no others. */
interface Path {
  readonly bindings: readonly Binding[];
  readonly end?: "unknown" | "recursion";
}

export interface Choice {
  readonly name: string;
  /** Its type at each `yield` that has it. */
  readonly types: readonly (Typed | undefined)[];
  readonly isEverywhere: boolean;
}

export interface RuleChoices {
  readonly choices: readonly Choice[];
  /** Whether a generator delegates to itself, so that a name may repeat any number of times. */
  readonly isRecursive: boolean;
  /** Whether some code could not be followed, so that a step may have any other choice. */
  readonly isOpen: boolean;
}

const MAX_DELEGATIONS = 10_000;

const under = (outer: readonly Binding[], paths: readonly Path[]): Path[] =>
  paths.map((path) => ({ ...path, bindings: [...outer, ...path.bindings] }));

const isOpen = (paths: readonly Path[]): boolean => paths.some(({ end }) => end === "unknown");

export class ChoiceAnalysis {
  private readonly evaluator: Evaluator;
  private delegations = 0;

  constructor(
    private readonly program: ModelProgram,
    private readonly model: LoadedModel,
  ) {
    this.evaluator = new Evaluator(program, model);
  }

  ofRule(name: string): RuleChoices {
    const { evaluator } = this;
    let paths = this.ofCall(evaluator.writtenRule(name));
    if (isOpen(paths)) {
      const loaded = this.ofCall(evaluator.loaded(this.model.definition.rules[name]));
      if (!isOpen(loaded) || paths.every(({ bindings }) => bindings.length === 0)) paths = loaded;
    }
    const named = paths.flatMap(({ bindings }) =>
      distinctNames(bindings.map((one) => one.name)).map((name, i) => ({ ...bindings[i], name })),
    );
    const choices = groupedBy(named, (one) => one.name).map((all) => ({
      name: all[0].name,
      types: all.map(({ type }) => type),
      isEverywhere: all.length === paths.length,
    }));
    const isRecursive = paths.some(({ end }) => end === "recursion");
    return { choices, isRecursive, isOpen: isOpen(paths) };
  }

  private ofCall(rules: Value[]): Path[] {
    this.delegations = 0;
    return rules.flatMap((rule) => this.evaluator.apply(rule)).flatMap((one) => this.of(one, []));
  }

  /** The paths of an iterable of states. `callers` are the generators that delegate to it. */
  private of(steps: Value, callers: readonly Node[]): Path[] {
    if (steps.kind === "collection") return [{ bindings: [] }];
    if (steps.kind === "generator") return this.ofGenerator(steps, callers, []);
    if (steps.kind !== "steps of each") return [{ bindings: [], end: "unknown" }];
    return steps.rules.flatMap((rule) => this.ofEach(rule, steps.argument, callers));
  }

  private ofEach(rule: Value, type: Typed | undefined, callers: readonly Node[]): Path[] {
    if (rule.kind !== "function") return [{ bindings: [], end: "unknown" }];
    const parameter = parametersOf(rule.node).at(1);
    const results = this.evaluator.apply(rule);
    const inner = (): Path[] => results.flatMap((one) => this.of(one, callers));
    const unnamed = (): Path[] => under([{ name: "argument", type }], inner());
    if (!parameter || parameter.dotDotDotToken) return unnamed();
    const names = boundNames(parameter.name);
    const declared = names.map((name) => this.binding(name, rule, rule.node, []));
    const [first] = results;
    const paths =
      rule.node.asteriskToken && first.kind === "generator"
        ? this.ofGenerator(first, callers, names)
        : under(declared, inner());
    // The recorder cannot take the argument apart if a default reads a variable.
    const readsVariable = (node: Node): boolean =>
      ts.isBindingElement(node) &&
      !!node.initializer &&
      someNode(node.initializer, ts.isIdentifier);
    return someNode(parameter.name, readsVariable) ? [...paths, ...unnamed()] : paths;
  }

  private ofGenerator(
    code: Code,
    callers: readonly Node[],
    argument: readonly TypeScript.Identifier[],
  ): Path[] {
    const { node, scope } = code;
    // Two rounds of a recursion show every name that it repeats.
    if (callers.filter((caller) => caller === node).length >= 2)
      return [{ bindings: [], end: "recursion" }];
    if (++this.delegations > MAX_DELEGATIONS) return [{ bindings: [], end: "unknown" }];
    return ownNodes(node.body as Node).flatMap((one): Path[] => {
      if (!ts.isYieldExpression(one) || !one.expression) return [];
      const { reads, operand } = partsOfYield(one.expression);
      const bindings = [
        ...argument.map((name) => this.binding(name, code, node, reads)),
        ...loopsAround(one).flatMap((loop) =>
          variablesOf(loop).map((name) => this.binding(name, code, loop.statement, reads)),
        ),
      ];
      if (!one.asteriskToken) return [{ bindings }];
      const delegates = this.evaluator.evaluate(operand, scope);
      const paths = delegates.flatMap((steps) => this.of(steps, [...callers, node]));
      return under(bindings, paths);
    });
  }

  /** A choice is a variable's value at the start of `body`, so an assignment there undoes narrowing. */
  private binding(
    name: TypeScript.Identifier,
    { scope }: Code,
    body: Node,
    reads: readonly Node[],
  ): Binding {
    const { program } = this;
    const symbol = program.symbolOf(name);
    const isIt = (node: Node): boolean =>
      ts.isIdentifier(node) && node.text === name.text && program.symbolOf(node) === symbol;
    const read = !someNode(body, (node) => isIt(node) && isTarget(node)) && reads.find(isIt);
    const type = read
      ? program.checker.getTypeAtLocation(read)
      : symbol && program.checker.getTypeOfSymbol(symbol);
    return { name: name.text, type: type && { type, typeArguments: scope.types } };
  }
}

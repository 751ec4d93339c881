/**
 * Instances that refute what is true only of small ones: with large numbers, with many ids, and
 * with what the assumptions forgot to rule out, such as a negative limit or a repeated id.
 */
import { mapValues, compact, range, uniqBy } from "es-toolkit";
import type { ModelIR } from "../../compiler/ir/model.js";
import { exprsWithin, visitSteps } from "../../compiler/ir/walk.js";
import type { Instance, Parameters } from "../../graph/instance.js";
import { idOf } from "../../runtime/intern.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { anyOf, seededRandom } from "../../support/random.js";
import { constantsOf } from "../type-invariants/constants.js";
import { Resizer } from "./resize.js";
import { defaultsOf, instanceWith, Resized } from "./small-instances.js";

export interface LargeInstances {
  readonly large: readonly Instance[];
  /** Those with a negative number, an empty collection or a repeated id. */
  readonly unusual: readonly Instance[];
}

/** The values to choose from: for a collection's size, a number, and a number within a record. */
interface Scale {
  readonly sizes: readonly number[];
  readonly numbers: readonly number[];
  readonly amounts: readonly number[];
}

const [FEW, SOME, MANY] = [[2], [2, 3, 4], [6]];
const [LOW, HIGH] = [range(1, 5), range(9, 40)];
const MIDDLING: Scale = { sizes: [3], numbers: range(4, 9), amounts: LOW };
const SCALES: readonly Scale[] = [
  { sizes: FEW, numbers: HIGH, amounts: range(1, 12) },
  { sizes: MANY, numbers: HIGH, amounts: range(1, 12) },
  { sizes: MANY, numbers: LOW, amounts: LOW },
  MIDDLING,
];
/** The scale of the other parameters, while one number is large. */
const MODEST: Scale = { sizes: SOME, numbers: range(2, 6), amounts: LOW };
const ATTEMPTS = 12;

/** The numbers that give the size of a set or an array, as `n` does in `range(1, n)`. */
function countsOf(ir: ModelIR): Set<string> {
  const nodes = constantsOf(ir).sets.flatMap(exprsWithin);
  for (const node of nodes)
    if (node.kind === "call" && node.args.length === 0) {
      const callee = ir.functions.find(({ name }) => name === node.callee);
      if (callee && !callee.recursive) nodes.push(...exprsWithin(callee.body));
    }
  return new Set(nodes.flatMap((node) => (node.kind === "parameter" ? node.name : [])));
}

/** Whether the model enumerates subsets or maps, whose number grows too fast for many ids. */
function isExponential({ init, rules, generators, functions }: ModelIR): boolean {
  const nodes = functions.flatMap(({ body }) => exprsWithin(body));
  for (const { body } of [init, ...rules, ...generators]) visitSteps(body, (e) => nodes.push(e));
  return nodes.some((node) => node.kind === "op" && ["subsets", "allMaps"].includes(node.op));
}

export function largeInstances(
  model: LoadedModel,
  ir: ModelIR,
  isWellTyped: (instance: Instance) => boolean,
): LargeInstances {
  const usual = defaultsOf(model);
  const resizer = new Resizer(ir.parameters, usual);
  const random = seededRandom();
  const counts = countsOf(ir);
  const free = Object.keys(usual).filter(
    (name) => typeof model.definition.parameters?.[name] !== "function",
  );
  const lists = free.filter((name) => resizer.has(name));
  const numbers = free.filter(
    (name) => ["number", "bigint"].includes(typeof usual[name]) && !counts.has(name),
  );
  if (lists.length + numbers.length === 0) return { large: [], unusual: [] };
  const most = isExponential(ir) ? 4 : Infinity;

  function chosen(name: string, scale: Scale): unknown {
    const size = Math.min(anyOf(random, scale.sizes), most);
    if (lists.includes(name)) return new Resized(size);
    if (typeof usual[name] === "boolean") return random() < 0.5;
    if (numbers.includes(name)) return anyOf(random, scale.numbers);
    return typeof usual[name] === "number" ? Math.min(size, 4) : undefined;
  }

  const typed = (value: unknown, name: string): unknown =>
    typeof usual[name] === "bigint" && typeof value === "number" ? BigInt(value) : value;

  /** With each attempt, more of the parameters keep their defaults. */
  function at(scale: Scale, fixed: Parameters = {}, repeats?: string): Instance | null {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const varied = free.filter(() => random() >= (attempt - 3) / ATTEMPTS);
      const given = Object.fromEntries(varied.map((name) => [name, chosen(name, scale)]));
      const filling = { numbers: scale.amounts, random, repeats };
      const instance = instanceWith(
        model,
        resizer,
        mapValues({ ...given, ...fixed }, typed),
        filling,
      );
      if (instance && isWellTyped(instance)) return instance;
    }
    return null;
  }

  const large = [
    ...SCALES.map((scale) => at(scale)),
    ...numbers.map((name) => at(MODEST, { [name]: 40 })),
  ];
  const unusual = [
    ...numbers.map((name) => at(MIDDLING, { [name]: -7 })),
    ...lists.flatMap((name) => [
      at(MIDDLING, { [name]: new Resized(0) }),
      at(MIDDLING, { [name]: new Resized(3) }, name),
    ]),
    lists.length > 0 ? at({ ...MIDDLING, amounts: [-2, -1, -1, 0, 2] }) : null,
  ];
  const distinct = (all: (Instance | null)[]): Instance[] =>
    uniqBy(compact(all), ({ parameters }) => idOf(parameters));
  return { large: distinct(large), unusual: distinct(unusual) };
}

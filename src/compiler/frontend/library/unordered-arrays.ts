/**
 * Compiles the methods of an array whose order is unspecified, such as `[...set]`. Only methods
 * whose result does not depend on the order are accepted.
 */
import { bind, int, isLiteral, op, withLets } from "../../ir/build.js";
import type { Binder, Expr } from "../../ir/expr.js";
import { INT } from "../../ir/types.js";
import { isTested } from "../source/contexts.js";
import { asComprehension, refuseOrder } from "../expressions/collections.js";
import { strictlyEqual } from "../expressions/operators.js";
import { truthOf } from "../expressions/truthiness.js";
import {
  type BagComprehension,
  comprehensionOf,
  counted,
  elementsOf,
  expanded,
  occurrences,
  overMapKeys,
  pairOf,
  unorderedArray,
} from "../terms/comprehensions.js";
import { closedForms, hoistedChecks } from "../terms/commutativity/closed-form.js";
import { OrderMatters } from "../terms/commutativity/unfold.js";
import { domainAsSet } from "../terms/generator-queries.js";
import { concatenated, flattened, stableFold } from "./arrays.js";
import type { LibraryCall } from "./call.js";
import { SORTED_COPY } from "../source/rewrites.js";
import { sortedUnordered } from "./sorting.js";
import { preserveThrows } from "../terms/throws/preserve.js";
import { trueAfter } from "../terms/throws/slicer.js";

const ORDERING = `Use filter, some, every or length. Or sort it first, ${SORTED_COPY}.`;

const refuseCall = (call: LibraryCall): never =>
  refuseOrder(call.nameNode, `the result of ${call.name}`, ORDERING);

function reduced(comprehension: BagComprehension, call: LibraryCall): Expr {
  if (call.count < 2 || call.parameters().length > 2) refuseCall(call);
  const { lets, variable, domain, element } = expanded(comprehension);
  const { accumulator, initial, body } = stableFold(call.value(1), call, (soFar) =>
    call.result([soFar, element]),
  );
  const { definitions } = call.scope.compilation;
  try {
    const loop = {
      element: variable,
      domain,
      isOrdered: false,
      variables: [accumulator],
      nexts: [body],
    };
    const [value] = closedForms(loop, definitions);
    const checks = hoistedChecks(loop, body, definitions) ?? refuseCall(call);
    const evaluated = bind("all", variable, domain, trueAfter(checks));
    const checked = preserveThrows(evaluated, value, definitions);
    return withLets([...lets, { variable: accumulator, value: initial }], checked);
  } catch (error) {
    if (!(error instanceof OrderMatters)) throw error;
    return reduced(overMapKeys(comprehension) ?? refuseCall(call), call);
  }
}

/** Marks a tuple literal of two items as a pair. */
const asPair = (value: Expr): Expr =>
  value.kind === "collection" && value.type.kind === "tuple" && value.items.length === 2
    ? pairOf(value.items[0], value.items[1])
    : value;

function flatMapped(comprehension: BagComprehension, image: Expr, call: LibraryCall): Expr {
  const { lets, variable, domain, copies = int(1) } = comprehension;
  const inner = flattened(image, call);
  const part = asComprehension(inner, call.scope);
  const elements = inner.type.kind === "seq" ? domainAsSet(inner) : elementsOf(part);
  const distinct = bind("flatMap", variable, domain, elements);
  const total = (x: Expr): Expr =>
    bind("sum", variable, domain, op("mul", INT, copies, occurrences(part, x)));
  return unorderedArray({ ...counted(distinct, total), lets });
}

export function unorderedArrayMethod(owner: Expr, call: LibraryCall): Expr {
  const comprehension = comprehensionOf(owner);
  const { lets, variable, domain, element } = comprehension;
  const quantified = (binder: Binder, test: Expr): Expr =>
    withLets(lets, bind(binder, variable, domain, test));
  const hasCallback = ["map", "flatMap", "filter", "some", "every", "find"].includes(call.name);
  if (hasCallback) call.atMost(1);
  if (call.name === "flat") call.atMost(0);
  if (hasCallback && call.parameters().length > 1)
    refuseOrder(call.parameters()[1], "this index", ORDERING);
  const compiled = call.dispatch({
    map: () => unorderedArray({ ...comprehension, element: asPair(call.result([element])) }),
    filter: () =>
      unorderedArray({
        ...comprehension,
        domain: bind("filter", variable, domain, call.test([element])),
      }),
    flatMap: () => flatMapped(comprehension, call.result([element]), call),
    flat: () => flatMapped(comprehension, element, call),
    concat: () => concatenated(owner, call),
    some: () => quantified("any", call.test([element])),
    every: () => quantified("all", call.test([element])),
    includes: () => {
      call.atMost(1);
      return quantified("any", strictlyEqual(element, call.value(0), call.nameNode, call.scope));
    },
    // As a condition, `find` is `some`, provided that every element is truthy.
    find: () =>
      isTested(call.node) && isLiteral(truthOf(element, call.node), true)
        ? quantified("any", call.test([element]))
        : null,
    reduce: () => reduced(comprehension, call),
    reduceRight: () => reduced(comprehension, call),
    slice: () => (call.count === 0 ? unorderedArray(comprehension) : null),
    sort: () => sortedUnordered(comprehension, call),
    toSorted: () => sortedUnordered(comprehension, call),
  });
  return compiled ?? refuseCall(call);
}

/** Compiles those methods of an unordered array whose result does not depend on the order. */
import { bind, int, isLiteral, op, withLets } from "../../ir/build.js";
import type { Binder, Expr } from "../../ir/expr.js";
import { INT } from "../../ir/types.js";
import { isTested } from "../source/contexts.js";
import { asComprehension, concatUnordered, refuseOrder } from "../expressions/collections.js";
import { strictlyEqual } from "../expressions/operators.js";
import { truthOf } from "../expressions/truthiness.js";
import {
  counted,
  elementsOf,
  expanded,
  unorderedArray,
  type BagComprehension,
  comprehensionOf,
  occurrences,
  pairOf,
} from "../terms/comprehensions.js";
import { hoistedChecks, closedForms } from "../terms/commutativity/closed-form.js";
import { OrderMatters } from "../terms/commutativity/unfold.js";
import { domainAsSet } from "../terms/generator-queries.js";
import { flattened, stableFold } from "./arrays.js";
import type { LibraryCall } from "./call.js";
import { sortedUnordered } from "./sorting.js";
import { preserveThrows } from "../terms/throws/preserve.js";
import { trueAfter } from "../terms/throws/slicer.js";

const ORDERING =
  "Use filter, some, every or length, or first sort it by a number that no two elements share.";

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
    const checked = preserveThrows(
      bind("all", variable, domain, trueAfter(checks)),
      value,
      definitions,
    );
    return withLets([...lets, { variable: accumulator, value: initial }], checked);
  } catch (error) {
    if (error instanceof OrderMatters) refuseCall(call);
    throw error;
  }
}

function flatMapped(comprehension: BagComprehension, inner: Expr, call: LibraryCall): Expr {
  const { lets, variable, domain, copies = int(1) } = comprehension;
  const part = asComprehension(inner, call.scope);
  const distinct = bind(
    "flatMap",
    variable,
    domain,
    inner.type.kind === "seq" ? domainAsSet(inner) : elementsOf(part),
  );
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
  switch (call.name) {
    case "map": {
      const image = call.result([element]);
      const isPair =
        image.kind === "collection" && image.type.kind === "tuple" && image.items.length === 2;
      return unorderedArray({
        ...comprehension,
        element: isPair ? pairOf(image.items[0], image.items[1]) : image,
      });
    }
    case "filter":
      return unorderedArray({
        ...comprehension,
        domain: bind("filter", variable, domain, call.test([element])),
      });
    case "flatMap":
    case "flat":
      return flatMapped(
        comprehension,
        flattened(call.name === "flat" ? element : call.result([element]), call),
        call,
      );
    case "concat":
      return concatUnordered(
        [owner, ...call.node.arguments.map((_, i) => flattened(call.value(i), call))],
        call.scope,
      );
    case "some":
    case "every":
      return quantified(call.name === "some" ? "any" : "all", call.test([element]));
    case "includes":
      call.atMost(1);
      return quantified("any", strictlyEqual(element, call.value(0), call.nameNode, call.scope));
    case "find":
      // As a condition, `find` is `some`, provided that every element is truthy.
      if (!isTested(call.node) || !isLiteral(truthOf(element, call.node), true)) refuseCall(call);
      return quantified("any", call.test([element]));
    case "reduce":
    case "reduceRight":
      return reduced(comprehension, call);
    case "slice":
      return call.count === 0 ? unorderedArray(comprehension) : refuseCall(call);
    case "sort":
    case "toSorted":
      return sortedUnordered(comprehension, call) ?? refuseCall(call);
    default:
      return refuseCall(call);
  }
}

/** The methods of an array in no known order, as far as they cannot show the order. */
import { bind, int, isLiteral, op, withLets } from "../../ir/build.js";
import type { Binder, Expr } from "../../ir/expr.js";
import { INT } from "../../ir/types.js";
import { isTested } from "../source/contexts.js";
import { asListing, joinedListings, refuseOrder } from "../expressions/collections.js";
import { strictlyEqual } from "../expressions/operators.js";
import { truthOf } from "../expressions/truthiness.js";
import {
  counted,
  elementsOf,
  expanded,
  listed,
  type Listing,
  listingOf,
  occurrences,
  pairOf,
} from "../terms/comprehensions.js";
import { checksOfPass, closedForms } from "../terms/commutativity/closed-form.js";
import { OrderMatters } from "../terms/commutativity/unfold.js";
import { unordered } from "../terms/generator-queries.js";
import { flattened, stableFold } from "./arrays.js";
import type { Call } from "./call.js";
import { sortedListing } from "./sorting.js";
import { keeping } from "../terms/throws/preserve.js";
import { passing } from "../terms/throws/slicer.js";

const ORDERING =
  "Use filter, some, every or length, or first sort it by a number that no two elements share.";

const refuseCall = (call: Call): never =>
  refuseOrder(call.place, `the result of ${call.name}`, ORDERING);

function reduced(listing: Listing, call: Call): Expr {
  if (call.count < 2 || call.parameters().length > 2) refuseCall(call);
  const { lets, variable, domain, element } = expanded(listing);
  const { accumulator, initial, body } = stableFold(call.value(1), call, (soFar) =>
    call.result([soFar, element]),
  );
  const { definitions } = call.scope.compilation;
  try {
    const passes = {
      element: variable,
      domain,
      isOrdered: false,
      variables: [accumulator],
      nexts: [body],
    };
    const [value] = closedForms(passes, (id) => definitions.expandable(id));
    const checks = checksOfPass(passes, body, definitions) ?? refuseCall(call);
    const checked = keeping(bind("all", variable, domain, passing(checks)), value, definitions);
    return withLets([...lets, { variable: accumulator, value: initial }], checked);
  } catch (error) {
    if (error instanceof OrderMatters) refuseCall(call);
    throw error;
  }
}

function flatMapped(listing: Listing, inner: Expr, call: Call): Expr {
  const { lets, variable, domain, copies = int(1) } = listing;
  const part = asListing(inner, call.scope);
  const distinct = bind(
    "flatMap",
    variable,
    domain,
    inner.type.kind === "seq" ? unordered(inner) : elementsOf(part),
  );
  const total = (x: Expr): Expr =>
    bind("sum", variable, domain, op("mul", INT, copies, occurrences(part, x)));
  return listed({ ...counted(distinct, total), lets });
}

export function listingMethod(owner: Expr, call: Call): Expr {
  const listing = listingOf(owner);
  const { lets, variable, domain, element } = listing;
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
        image.kind === "collection" && image.type.kind !== "set" && image.items.length === 2;
      return listed({
        ...listing,
        element:
          isPair && image.type.kind === "tuple" ? pairOf(image.items[0], image.items[1]) : image,
      });
    }
    case "filter":
      return listed({ ...listing, domain: bind("filter", variable, domain, call.test([element])) });
    case "flatMap":
    case "flat":
      return flatMapped(
        listing,
        flattened(call.name === "flat" ? element : call.result([element]), call),
        call,
      );
    case "concat":
      return joinedListings(
        [owner, ...call.node.arguments.map((_, i) => flattened(call.value(i), call))],
        call.scope,
      );
    case "some":
    case "every":
      return quantified(call.name === "some" ? "any" : "all", call.test([element]));
    case "includes":
      call.atMost(1);
      return quantified("any", strictlyEqual(element, call.value(0), call.place, call.scope));
    case "find":
      // Which one is found does not matter to a test, if each would count as true.
      if (!isTested(call.node) || !isLiteral(truthOf(element, call.node), true)) refuseCall(call);
      return quantified("any", call.test([element]));
    case "reduce":
    case "reduceRight":
      return reduced(listing, call);
    case "slice":
      return call.count === 0 ? listed(listing) : refuseCall(call);
    case "sort":
    case "toSorted":
      return sortedListing(listing, call) ?? refuseCall(call);
    default:
      return refuseCall(call);
  }
}

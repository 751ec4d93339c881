/** Generators become plain loops that write each state into the engine's buffer. */
import { type Steps, yieldsNothing } from "../../ir/steps.js";
import { forEach } from "./expressions/binders.js";
import { callText } from "./expressions/calls.js";
import type { Atom } from "./code.js";
import type { Context } from "./context.js";
import { hold, spread, test, value } from "./expressions/expr.js";
import { inSourceOrder } from "./source-order.js";

export const storeAll = (atoms: readonly Atom[]): string =>
  atoms.map((atom, i) => `words[to + ${i}] = ${atom};`).join(" ");

export function writeSteps(cx: Context, steps: Steps): void {
  const { code } = cx;
  switch (steps.kind) {
    case "yield": {
      const stores = storeAll(spread(cx, steps.state));
      return code.line(`{ const to = out.reserve(), words = out.words; ${stores} }`);
    }
    case "choice":
      return steps.options.forEach((option) => writeSteps(cx, option));
    case "if":
      code.block(`if (${test(cx, steps.condition)})`, () => writeSteps(cx, steps.then));
      if (!yieldsNothing(steps.else)) code.block("else", () => writeSteps(cx, steps.else));
      return;
    case "each":
      return forEach(cx, steps.variable, value(cx, inSourceOrder(cx, steps.domain)), () =>
        writeSteps(cx, steps.body),
      );
    case "let":
      return cx.binding([[steps.variable, hold(cx, steps.value)]], () =>
        writeSteps(cx, steps.body),
      );
    case "call": {
      const def = cx.generators.get(steps.callee);
      return code.line(`${callText(cx, def, steps.args, () => def && writeSteps(cx, def.body))};`);
    }
    case "fail":
      return code.line("fail();");
  }
}

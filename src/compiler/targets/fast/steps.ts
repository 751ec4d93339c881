/** Compiles generators to loops that write each successor into the thread's own memory. */
import { generatorNamed } from "../../ir/model.js";
import { type StepsExpr, yieldsNothing } from "../../ir/steps.js";
import { forEach } from "./expressions/binders.js";
import { callOf } from "./expressions/calls.js";
import type { FastContext } from "./context.js";
import { hold, spread, test, value } from "./expressions/expr.js";
import { Own, StepWord } from "./layout.js";
import { inSourceOrder } from "./source-order.js";
import { addressOf, atLeast, type Operand, less, load, plus, select } from "./wasm/instructions.js";
import { store, type Wasm, THREAD, when } from "./wasm/instructions.js";

const own = (word: Own): Wasm => load(THREAD, word);

/** Stores the operands in consecutive words, starting `first` words after `address`. */
export const storeAll = (address: Wasm, first: number, operands: readonly Operand[]): Wasm =>
  operands.map((operand, i) => store(address, first + i, operand));

function writeYield(cx: FastContext, fields: readonly Operand[]): void {
  const { code, stateAt } = cx;
  const step = code.local(own(Own.step));
  const address = code.local(addressOf(step));
  code.line([
    when(atLeast(step, own(Own.stepLimit)), code.command("refuseStep")),
    store(THREAD, Own.step, plus(step, stateAt + fields.length)),
    store(address, StepWord.action, own(Own.action)),
    storeAll(address, stateAt, fields),
  ]);
}

function writeSteps(cx: FastContext, steps: StepsExpr): void {
  const { code } = cx;
  switch (steps.kind) {
    case "yield":
      return writeYield(cx, spread(cx, steps.state));
    case "choice":
      return steps.options.forEach((option) => writeSteps(cx, option));
    case "if":
      return code.when(
        test(cx, steps.condition),
        () => writeSteps(cx, steps.then),
        yieldsNothing(steps.else) ? undefined : () => writeSteps(cx, steps.else),
      );
    case "each":
      return forEach(cx, steps.variable, value(cx, inSourceOrder(cx, steps.domain)), () =>
        writeSteps(cx, steps.body),
      );
    case "let":
      return cx.binding([[steps.variable, hold(cx, steps.value)]], () =>
        writeSteps(cx, steps.body),
      );
    case "call": {
      const def = generatorNamed(cx.ir, steps.callee);
      return code.line(callOf(cx, def, steps.args, 0, () => writeSteps(cx, def.body)));
    }
    case "fail":
      return code.line(code.fail());
  }
}

/** Begins the next action, and writes its steps. */
export function writeAction(cx: FastContext, steps: StepsExpr): void {
  const { code } = cx;
  const limit = code.local(plus(own(Own.step), own(Own.actionWords)));
  const end = code.local(own(Own.stepsEnd));
  code.line(store(THREAD, Own.action, plus(own(Own.action), 1)));
  code.line(store(THREAD, Own.stepLimit, select(less(limit, end), limit, end)));
  writeSteps(cx, steps);
}

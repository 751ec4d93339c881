/** Declares `stdform validate`, which checks a log against the model. */
import { type CommandSpec, MODEL_ARGUMENT, reportAction } from "../command.js";
import { type Flags, names, OUTPUTS, wholeNumber } from "../options.js";

export const validate: CommandSpec = {
  name: "validate",
  summary: "check that a log is a run of the model",
  arguments: [["<LOG>", "JSON Lines, a step on each line; - is standard input"], MODEL_ARGUMENT],
  own: [
    ["--hidden <A,B>", "rules that leave no line in the log", names],
    ["--map <FILE>", "a module whose default export turns a line of any log into steps"],
    ["--max-states <N>", "give up after visiting this many states", wholeNumber],
  ],
  shared: ["param", "properties", "timeout", ...OUTPUTS],
  hidden: ["workers"],
  examples: [
    "validate run.jsonl model.ts --hidden Tick",
    "validate - --map parse.ts < service.log",
  ],
  action(first: string, second: string | undefined, flags: Flags) {
    const isSwapped = second !== undefined && /\.[cm]?ts$/.test(first);
    const [file, model] = isSwapped ? [second, first] : [first, second];
    const isInput = file === "-" || file === "/dev/stdin";
    const given = {
      ...flags,
      log: isInput ? process.stdin : file,
      logFile: isInput ? "/dev/stdin" : file,
    };
    return reportAction("validate")(model, given);
  },
};

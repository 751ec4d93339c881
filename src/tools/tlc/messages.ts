/** Parses TLC's output in -tool mode, where each message stands between two marker lines. */

/** The codes of tlc2.output.EC that matter here. */
export const CODE = {
  /** Text outside any message, such as the parser's. */
  plain: 0,
  outOfMemory: 1001,
  outOfMemoryInInit: 1002,
  outOfMemoryInLiveness: 1003,
  initialState: 2102,
  callStack: 2103,
  invariantBrokenInitially: 2107,
  propertyBrokenInitially: 2108,
  invariantBroken: 2110,
  stepPropertyBroken: 2112,
  temporalPropertyBroken: 2116,
  behaviour: 2121,
  backToState: 2122,
  finished: 2186,
  checkingTemporal: 2192,
  success: 2193,
  depth: 2194,
  checkpointSaved: 2196,
  recovered: 2198,
  statistics: 2199,
  progress: 2200,
  onlyState: 2216,
  state: 2217,
  stuttering: 2218,
  counterexample: 2264,
  serverRunning: 7000,
  workerJoined: 7001,
  workerLeft: 7002,
  blockRepeated: 7007,
} as const;

export interface Message {
  readonly code: number;
  readonly isError: boolean;
  readonly text: string;
}

/** An inner message may start in the middle of a line. */
const START = /@!@!@STARTMSG (\d+):(\d+) @!@!@$/;
const END = /^@!@!@ENDMSG \d+ @!@!@$/;
/** TLC's message classes for an error and for a bug in TLC. */
const ERROR_CLASSES = ["1", "2"];

/** Gives a function that takes each line. A message inside another is part of its text. */
export function messageReader(onMessage: (message: Message) => void): (line: string) => void {
  const open: { code: number; isError: boolean; lines: string[] }[] = [];
  return (line) => {
    const start = START.exec(line);
    const current = open.at(-1);
    if (start)
      open.push({ code: Number(start[1]), isError: ERROR_CLASSES.includes(start[2]), lines: [] });
    else if (!current) onMessage({ code: CODE.plain, isError: false, text: line });
    else if (!END.test(line)) current.lines.push(line);
    else {
      open.pop();
      const text = current.lines.join("\n").trim();
      if (open.length > 0) open[open.length - 1].lines.push(text);
      else onMessage({ code: current.code, isError: current.isError, text });
    }
  };
}

/** The number before `words` in a message. Commas between its digits are ignored. */
export function countBefore(words: string, text: string): number | null {
  const digits = new RegExp(`(\\d[\\d,]*) ${words}`).exec(text)?.[1];
  return digits === undefined ? null : Number(digits.replaceAll(",", ""));
}

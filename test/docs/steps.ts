/** Reads a page as the steps that its reader takes. docs/architecture.md lists the directives. */
import MarkdownIt from "markdown-it";

export const TIERS = ["quick", "slow", "isabelle"] as const;
export type Tier = (typeof TIERS)[number];

/** Each verb's number of arguments. The code that a directive belongs to is the last of them. */
const VERBS = {
  run: 1,
  start: 1,
  stop: 0,
  output: 1,
  shows: 2,
  write: 2,
  replace: 3,
  insert: 3,
  save: 1,
  restore: 1,
  skip: 2,
};

export interface Step {
  readonly line: number;
  readonly verb: keyof typeof VERBS;
  readonly args: string[];
  readonly exit: number;
  /** A quick step is taken in every tier, since the later steps build on it. */
  readonly tiers: readonly string[];
  /** Added to the command, where the whole of it would be too much. */
  readonly with: string;
}

const DIRECTIVE = /<!--\s*test:(.*?)-->/gs;
const WORD = /(?:(\w+)=)?("(?:[^"\\]|\\.)*"|\S+)/g;
const COMMAND = /^(stdform|npm|npx|node|git|isabelle|java|cd) /;

function stepOf(text: string, line: number): Step {
  const words: string[] = [];
  const options = { exit: "0", in: "quick", with: "" };
  for (const [, key, word] of text.matchAll(WORD)) {
    const value = word.startsWith('"') ? JSON.parse(word) : word;
    if (!key) words.push(value);
    else if (Object.hasOwn(options, key)) options[key] = value;
    else throw new Error(`line ${line}: unknown option ${key}`);
  }
  const [verb, ...args] = words as [Step["verb"], ...string[]];
  const tiers = options.in.split(",");
  if (!Object.hasOwn(VERBS, verb)) throw new Error(`line ${line}: unknown directive ${verb}`);
  if (!tiers.every((tier) => TIERS.includes(tier as Tier)))
    throw new Error(`line ${line}: unknown tier ${options.in}`);
  return { line, verb, args, tiers, exit: Number(options.exit), with: options.with };
}

const wantsCode = (step?: Step) => step !== undefined && step.args.length < VERBS[step.verb];

/** Throws on a block or an inline command that no directive accounts for. */
export function stepsOf(markdown: string): Step[] {
  const steps: Step[] = [];
  const read = (html: string, line: number) => {
    for (const [, text] of html.matchAll(DIRECTIVE)) steps.push(stepOf(text, line));
  };
  const attach = (code: string, line: number) => {
    const step = steps.at(-1);
    if (!wantsCode(step)) throw new Error(`line ${line}: no directive says how to test: ${code}`);
    step.args.push(code);
  };
  let line = 0;
  for (const token of new MarkdownIt({ html: true }).parse(markdown, {})) {
    if (token.map) line = token.map[0] + 1;
    if (token.type === "html_block") read(token.content, line);
    if (token.type === "fence" || token.type === "code_block")
      attach(token.content.trimEnd(), line);
    token.children?.forEach(({ type, content }, i, all) => {
      if (type === "html_inline") {
        read(content, line);
        if (all[i - 1]?.type === "code_inline" && wantsCode(steps.at(-1)))
          attach(all[i - 1].content, line);
      }
      if (type !== "code_inline" || !COMMAND.test(content)) return;
      const [next] = [...(all[i + 1]?.content ?? "").matchAll(DIRECTIVE)];
      if (!next || !wantsCode(stepOf(next[1], line)))
        throw new Error(`line ${line}: no directive says how to test: ${content}`);
    });
  }
  for (const { verb, args, line } of steps)
    if (args.length !== VERBS[verb])
      throw new Error(`line ${line}: ${verb} takes ${VERBS[verb]} arguments, its code included`);
  return steps;
}

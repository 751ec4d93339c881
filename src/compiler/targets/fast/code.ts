/** Collects the JavaScript of one program. Its only names are a letter and a number. */
import { NONE } from "./layout.js";

/** A local name or a numeral, for one id. It may be used any number of times. */
export type Atom = string;

/** More inputs than this seldom recur together, and take long to compare. */
const MAX_KEYS = 6;

/** A function of the ids that it reads, whose results may be kept. */
interface Site {
  readonly number: number;
  readonly inputs: readonly Atom[];
  readonly body: string;
  kept: boolean;
}

export function localsIn(text: string): Set<Atom> {
  return new Set(text.match(/\bv\d+\b/g));
}

function keptOnce({ number: n, body }: Site): string {
  return `let z${n} = ${NONE};
function e${n}() {\n${body}\n}
function m${n}() { return z${n} !== ${NONE} ? z${n} : (z${n} = e${n}()); }`;
}

/** The look-up is spelt out for each site, so that V8 can inline it. See search/fast/memo.ts. */
function keptByInputs({ number: n, inputs, body }: Site): string {
  const list = inputs.join(", ");
  const hash = inputs.reduce((sum, input) => `Math.imul(${sum} ^ ${input}, -1640531535)`, "0");
  const place = `const i = (${hash} >>> c${n}.shift) * ${inputs.length + 1}, t = c${n}.slots;`;
  const same = inputs.map((input, k) => `t[i + ${k}] === ${input}`).join(" && ");
  const store = [...inputs, "r"].map((atom, k) => `t[i + ${k}] = ${atom};`).join(" ");
  return `const c${n} = memo(${inputs.length});
function e${n}(${list}) {\n${body}\n}
function k${n}(${list}) { const r = e${n}(${list}); c${n}.missed(); ${place} ${store} return r; }
function m${n}(${list}) { ${place} return ${same} ? t[i + ${inputs.length}] : k${n}(${list}); }`;
}

function siteText(site: Site): string {
  if (!site.kept) return `function m${site.number}(${site.inputs.join(", ")}) {\n${site.body}\n}`;
  return site.inputs.length === 0 ? keptOnce(site) : keptByInputs(site);
}

export class Code {
  private names = 0;
  private lines: string[] = [];
  private called: Site[] = [];
  private readonly sites: Site[] = [];
  private readonly functions: string[] = [];

  line(text: string): void {
    this.lines.push(text);
  }

  block(head: string, fill: () => void): void {
    this.line(`${head} {`);
    fill();
    this.line("}");
  }

  /** A name that nothing has declared yet. */
  fresh(): Atom {
    return `v${this.names++}`;
  }

  constant(text: string): Atom {
    const name = this.fresh();
    this.line(`const ${name} = ${text};`);
    return name;
  }

  variable(text = "0"): Atom {
    const name = this.fresh();
    this.line(`let ${name} = ${text};`);
    return name;
  }

  /** The lines that `fill` writes, which are kept out of the current function. */
  apart(fill: () => void): { text: string; called: Site[] } {
    const { lines, called } = this;
    this.lines = [];
    this.called = [];
    fill();
    const result = { text: this.lines.join("\n"), called: this.called };
    this.lines = lines;
    this.called = called;
    return result;
  }

  functionName(): string {
    return `f${this.names++}`;
  }

  define(name: string, parameters: readonly string[], body: string): void {
    this.functions.push(`function ${name}(${parameters.join(", ")}) {\n${body}\n}`);
  }

  /** What `compute` gives, remembered by the locals from outside that its code reads. */
  remembered(compute: () => Atom): Atom {
    const firstOwn = this.names;
    const { text, called } = this.apart(() => this.line(`return ${compute()};`));
    const inputs = [...localsIn(text)].filter((name) => Number(name.slice(1)) < firstOwn);
    const kept = inputs.length <= MAX_KEYS;
    // A part that reads all that the whole does would only be found when the whole is.
    for (const part of kept ? called : [])
      if (inputs.every((input) => part.inputs.includes(input))) part.kept = false;
    const site = { number: this.sites.length, inputs, body: text, kept };
    this.sites.push(site);
    this.called.push(site);
    return this.constant(`m${site.number}(${inputs.join(", ")})`);
  }

  /** Statements that drop every result that is kept. */
  forgetting(): string {
    return this.sites
      .filter(({ kept }) => kept)
      .map(({ number: n, inputs }) =>
        inputs.length === 0 ? `z${n} = ${NONE};` : `c${n}.forget();`,
      )
      .join(" ");
  }

  text(): string {
    return [...this.sites.map(siteText), ...this.functions].join("\n");
  }
}

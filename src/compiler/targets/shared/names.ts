/** Turns a model's names into identifiers that a target accepts and that stay distinct. */
import { inspect } from "node:util";

const GREEK = (
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho " +
  "sigma sigma tau upsilon phi chi psi omega"
).split(" ");
const LATIN: Readonly<Record<string, string>> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l" };

function spellLetter(letter: string): string {
  const lower = letter.toLowerCase();
  const word = LATIN[lower] ?? GREEK[lower.charCodeAt(0) - "α".charCodeAt(0)];
  if (word === undefined) return `u${(letter.codePointAt(0) ?? 0).toString(16)}`;
  return letter === lower ? word : word[0].toUpperCase() + word.slice(1);
}

/**
 * The nearest name of ASCII letters, digits and single inner underscores that starts with a letter:
 * `größe` gives `grosse`, `Δ` gives `Delta`, `_a$b` gives `a_b`. Results may collide.
 */
export function asciiName(text: string): string {
  const name = text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^\p{L}\p{N}]+/gu, "_")
    .replace(/\W/gu, spellLetter)
    .replace(/^_|_$/g, "");
  return /^[A-Za-z]/.test(name) ? name : `x${name}`;
}

export const capitalized = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** The entry of a table of names, which must be there. */
export function lookUp<K, V>(table: ReadonlyMap<K, V>, key: K): V {
  const found = table.get(key);
  if (found === undefined)
    throw new Error(`the target has no name for ${inspect(key, { depth: 0 })}`);
  return found;
}

export interface NameRules {
  /** Whether the target has taken this name. It must leave `name_N` free for some N. */
  readonly isReserved: (name: string) => boolean;
  /** Makes any text a well-formed identifier; `asciiName` by default. */
  readonly spell?: (text: string) => string;
}

/** One name space. An inner scope avoids the names of the outer ones, so nothing is shadowed. */
export class NameScope {
  private readonly taken = new Set<string>();
  private readonly lastSuffix = new Map<string, number>();

  constructor(
    private readonly rules: NameRules,
    private readonly outer?: NameScope,
  ) {}

  /** A scope whose own names are free again once it is dropped. */
  inner(): NameScope {
    return new NameScope(this.rules, this);
  }

  isFree(name: string): boolean {
    return !this.taken.has(name) && (this.outer?.isFree(name) ?? !this.rules.isReserved(name));
  }

  /** Keeps these exact names from being handed out. */
  reserve(...names: readonly string[]): void {
    for (const name of names) this.taken.add(name);
  }

  /** Takes the first free one of `wanted` and `fallbacks`, or else `wanted_1`, `wanted_2`, …. */
  claim(wanted: string, ...fallbacks: readonly string[]): string {
    return this.claimFamily((name) => [name], wanted, ...fallbacks);
  }

  /** As `claim`, for a name with derived names: all of `family(name)` must be free. */
  claimFamily(
    family: (name: string) => readonly string[],
    wanted: string,
    ...fallbacks: readonly string[]
  ): string {
    const candidates = [wanted, ...fallbacks].map((text) => (this.rules.spell ?? asciiName)(text));
    const fits = (name: string): boolean => family(name).every((member) => this.isFree(member));
    const name = candidates.find(fits) ?? this.numbered(candidates[0], fits);
    this.reserve(...family(name));
    return name;
  }

  private numbered(base: string, fits: (name: string) => boolean): string {
    let suffix = (this.lastSuffix.get(base) ?? 0) + 1;
    while (!fits(`${base}_${suffix}`)) suffix++;
    this.lastSuffix.set(base, suffix);
    return `${base}_${suffix}`;
  }
}

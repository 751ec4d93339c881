/**
 * A pretty-printer in Wadler's style. Unlike the usual libraries it can align to the current
 * column, which TLA+'s bulleted lists depend on for their meaning.
 */

/** A string must contain no line break. An array is the concatenation of its parts. */
export type Doc =
  | string
  | readonly Doc[]
  | { readonly kind: "line"; readonly flat: string | null }
  | { readonly kind: "group" | "align"; readonly body: Doc }
  | { readonly kind: "nest"; readonly by: number; readonly body: Doc }
  | { readonly kind: "ifBroken"; readonly broken: Doc; readonly flat: Doc };

export const PAGE_WIDTH = 100;

/** A space, or a line break if its group is broken. */
export const line: Doc = { kind: "line", flat: " " };
/** Nothing, or a line break if its group is broken. */
export const softLine: Doc = { kind: "line", flat: "" };
/** Always a line break; it breaks every group around it. */
export const hardLine: Doc = { kind: "line", flat: null };

/** On one line if that fits; otherwise each `line` directly in it breaks. */
export const group = (...body: Doc[]): Doc => ({ kind: "group", body });
/** Indents the line breaks inside by `by` more columns. */
export const nest = (by: number, ...body: Doc[]): Doc => ({ kind: "nest", by, body });
/** Line breaks inside return to the column where this starts. */
export const align = (...body: Doc[]): Doc => ({ kind: "align", body });
/** Chooses between two texts by whether the enclosing group is broken. */
export const ifBroken = (broken: Doc, flat: Doc = ""): Doc => ({ kind: "ifBroken", broken, flat });

export function join(separator: Doc, items: readonly Doc[]): Doc {
  return items.map((item, i) => (i === 0 ? item : [separator, item]));
}

export const commas = (items: readonly Doc[]): Doc => join([",", line], items);

/** As many items on each line as fit, with `separator` after all but the last. */
export function fill(separator: Doc, items: readonly Doc[]): Doc {
  return items.map((item, i) => {
    const separated = i < items.length - 1 ? [item, separator] : item;
    return i === 0 ? separated : group(line, group(separated));
  });
}

interface Task {
  readonly doc: Doc;
  readonly indent: number;
  readonly flat: boolean;
  readonly onReach?: () => void;
}

/** A place in a rendered text, between two characters. Both numbers count from 0. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Called on each part of a doc. If it returns a callback, that receives the part's extent. */
export type Watcher = (doc: Doc) => ((from: Position, to: Position) => void) | null;

const isList = (doc: Doc): doc is readonly Doc[] => Array.isArray(doc);

/** Whether `doc` on one line, and what follows it up to the next break, take at most `room`. */
function fits(doc: Doc, following: readonly Task[], room: number): boolean {
  const pending: [Doc, boolean][] = [[doc, true]];
  let rest = following.length;
  while (room >= 0) {
    if (pending.length === 0 && rest === 0) return true;
    const [next, flat] = pending.pop() ?? [following[--rest].doc, following[rest].flat];
    if (typeof next === "string") room -= next.length;
    else if (isList(next)) for (let i = next.length; i-- > 0;) pending.push([next[i], flat]);
    else if (next.kind === "ifBroken") pending.push([flat ? next.flat : next.broken, flat]);
    else if (next.kind !== "line") pending.push([next.body, flat]);
    else if (!flat) return true;
    else if (next.flat === null) return false;
    else room -= next.flat.length;
  }
  return false;
}

/** The text of `doc`, with no spaces at the ends of its lines. */
export function render(doc: Doc, width: number = PAGE_WIDTH, watch?: Watcher): string {
  const lines: string[] = [];
  let current = "";
  const tasks: Task[] = [{ doc, indent: 0, flat: false }];
  const here = (): Position => ({ line: lines.length, column: current.length });
  for (let task = tasks.pop(); task; task = tasks.pop()) {
    const { doc: next, indent, flat } = task;
    task.onReach?.();
    const tell = task.onReach ? null : watch?.(next);
    if (tell) {
      const from = here();
      tasks.push({ doc: "", indent, flat, onReach: () => tell(from, here()) });
    }
    if (typeof next === "string") current += next;
    else if (isList(next))
      for (let i = next.length; i-- > 0;) tasks.push({ doc: next[i], indent, flat });
    else if (next.kind === "line") {
      if (flat && next.flat !== null) current += next.flat;
      else {
        lines.push(current.trimEnd());
        current = " ".repeat(indent);
      }
    } else if (next.kind === "ifBroken")
      tasks.push({ doc: flat ? next.flat : next.broken, indent, flat });
    else if (next.kind === "nest") tasks.push({ doc: next.body, indent: indent + next.by, flat });
    else if (next.kind === "align") tasks.push({ doc: next.body, indent: current.length, flat });
    else {
      const onOneLine = flat || fits(next.body, tasks, width - current.length);
      tasks.push({ doc: next.body, indent, flat: onOneLine });
    }
  }
  return [...lines, current.trimEnd()].join("\n");
}

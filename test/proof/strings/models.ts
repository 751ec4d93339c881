import { writeModel } from "../../helpers/models.js";

/** Each transfer is debited and then credited. A key records each of the two, once. */
export const ledger = (credit = ":credit") =>
  writeModel(`import { defineModel, setOf, type SetOf } from "stdform";
interface State { readonly keys: SetOf<string>; readonly debited: SetOf<string>; readonly credited: SetOf<string> }
interface Params { readonly transfers: readonly { readonly id: string }[] }
export default defineModel<State, Params>({
  name: "Ledger",
  parameters: { transfers: [{ id: "t1" }, { id: "t2" }] },
  *init() { yield { keys: setOf(), debited: setOf(), credited: setOf() }; },
  rules: {
    *Debit(s, p) {
      for (const t of p.transfers)
        if (!s.keys.has(\`\${t.id}:debit\`))
          yield { ...s, keys: s.keys.with(\`\${t.id}:debit\`), debited: s.debited.with(t.id) };
    },
    *Credit(s, p) {
      for (const t of p.transfers)
        if (s.keys.has(\`\${t.id}:debit\`) && !s.keys.has(\`\${t.id}${credit}\`))
          yield { ...s, keys: s.keys.with(\`\${t.id}${credit}\`), credited: s.credited.with(t.id) };
    },
  },
  properties: { DebitedFirst: (s) => s.credited.isSubsetOf(s.debited) },
});`);

/** A last-writer-wins register. Of two writes at one time, that of the greater node wins. */
export const register = () =>
  writeModel(`import { defineModel, setOf, type SetOf } from "stdform";
interface Write { readonly time: number; readonly node: string }
interface State { readonly held: Write; readonly seen: SetOf<Write> }
const beats = (a: Write, b: Write): boolean =>
  a.time > b.time || (a.time === b.time && a.node > b.node);
export default defineModel<State, { n: number; times: number }>({
  name: "Register",
  parameters: { n: 3, times: 2 },
  *init() { yield { held: { time: 0, node: "" }, seen: setOf() }; },
  rules: {
    *Merge(s, p) {
      for (const node of Array.from({ length: p.n }, (_, i) => \`node-\${i + 1}\`))
        for (let time = 1; time <= p.times; time++) {
          const write = { time, node };
          yield { held: beats(write, s.held) ? write : s.held, seen: s.seen.with(write) };
        }
    },
  },
  properties: { Latest: (s) => s.seen.every((write) => !beats(write, s.held)) },
});`);

/** Nodes tell each other of the greatest name. The lemma that is needed compares two strings. */
export const gossip = (nodes = "Array.from({ length: p.n }, (_, i) => `n${i + 1}`)") =>
  writeModel(`import { defineModel, setOf, type SetOf } from "stdform";
interface State { readonly best: string; readonly sent: SetOf<string>; readonly heard: string }
export default defineModel<State, { n: number; names: readonly string[] }>({
  name: "Gossip",
  parameters: { n: 3, names: ["n1", "n2", "n3"] },
  *init() { yield { best: "", sent: setOf(), heard: "" }; },
  rules: {
    *Claim(s, p) {
      for (const node of ${nodes})
        if (node > s.best) yield { ...s, best: node, sent: s.sent.with(node) };
    },
    *Hear(s) { for (const node of s.sent) yield { ...s, heard: node }; },
  },
  properties: { NoneAhead: (s) => s.heard <= s.best },
});`);

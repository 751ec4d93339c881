/** A model whose steps build most of its strings. `Short` holds, and `Plain` does not. */
export const WORDS = `import { defineModel, setOf, type SetOf } from "stdform";
interface State { word: string; kept: SetOf<string> }
export default defineModel<State>({
  name: "Words",
  *init() { yield { word: "", kept: setOf("b") }; },
  rules: {
    *Grow(s) { if (s.word.length < 5) for (const end of ["b", "\\u00e9", "\\ud83d"]) yield { ...s, word: s.word + end }; },
    *Count(s) { if (s.word.length < 4) yield { ...s, word: \`\${s.word.length - 1}\${s.word}\` }; },
    *Keep(s) {
      if (s.kept.size < 2 && s.word.length < 3 && s.word < "c") yield { word: "", kept: s.kept.with(s.word) };
    },
  },
  properties: { Short: (s) => s.kept.size < 3, Plain: (s) => s.kept.size < 2 || !(s.word.startsWith("21") && s.word.endsWith("b\\u00e9")) },
});`;

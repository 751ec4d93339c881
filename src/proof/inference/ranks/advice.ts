/** Tells the user how to keep the ranks that were found, and what to do where none was. */
import type { ModelIR } from "../../../compiler/ir/model.js";
import type { Unranked } from "../infer.js";
import { freshName } from "../text/names.js";
import { functionsOf, type LemmaText, type RankText } from "../text/source.js";

/** The lines that tell how to give a property this rank. */
function optionsOf({ property, rank, pending }: RankText, { properties }: ModelIR): string[] {
  const over = properties.find(({ name }) => name === property)?.over ?? [];
  const given = over.map(({ variable, written = variable.name }) => written);
  const taken = given.flatMap((text) => text?.split(/[\s,:[\]{}]+/) ?? []);
  const fresh = (wanted: string): string => {
    const name = freshName(wanted, (one) => taken.includes(one));
    taken.push(name);
    return name;
  };
  const values = given.map((text) => text ?? fresh("value"));
  const unnamed = values.filter((_, i) => given[i] === null);
  const [state, parameters] = [fresh("s"), fresh("params")];
  const applied = ({ name, source }: LemmaText): string => {
    if (over.length === 0) return name;
    const params = /\bparams: /.test(source) ? [parameters] : [];
    return `(${[state, ...params].join(", ")}) => ${name}(${[state, ...values, ...params].join(", ")})`;
  };
  return [
    `and add to the options of ${property}`,
    `  rank: ${applied(rank)}${pending ? `, pending: ${applied(pending)}` : ""}`,
    ...unnamed.map(
      (name) => `The rank takes the whole value of a forAll, so name that, as in (${name}) => …`,
    ),
  ];
}

/** `model` is the name of the model's file, and `specifier` how it would import the file of lemmas. */
export function rankAdvice(
  ranks: readonly RankText[],
  ir: ModelIR,
  hasLemmas: boolean,
  model: string,
  specifier: string,
): string {
  const names = [
    ...(hasLemmas ? ["lemmas as inferred"] : []),
    ...ranks.flatMap(functionsOf).map(({ name }) => name),
  ];
  return [
    `To keep them, give ${model} the line`,
    `  import { ${names.join(", ")} } from ${specifier};`,
    ...(hasLemmas ? ["list the lemmas in defineModel, as in lemmas: { ...inferred },"] : []),
    ...ranks.flatMap((one) => optionsOf(one, ir)),
  ].join("\n");
}

export function unrankedAdvice({ property, reason, rank, takesNoRank }: Unranked): string {
  const head = `Inference gave up on ${property}: ${reason.replace(/\.$/, "")}.`;
  if (takesNoRank) return head;
  if (!rank) return `${head}\nA rank and lemmas of your own may prove it: see docs/liveness.md.`;
  const sources = functionsOf(rank).map(({ source }) => source.replace(/^/gm, "  "));
  return [
    `${head} The rank was:`,
    ...sources,
    "Give it to the property, and `explore` and `induct` show what is missing.",
  ].join("\n");
}

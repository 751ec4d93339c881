import { readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { BUNDLED_MODEL } from "../../src/bundle.js";
import type { StepWithChoices } from "../../src/graph/trace.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { type LoadedModel, loadModel } from "../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../src/search/plain/transition-system.js";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { choiceModel } from "../helpers/choice-models.js";
import { example, scratchFolder } from "../helpers/models.js";
import { claimsAbout, typeErrors, writeTyped } from "./typecheck.js";

/** Some steps of each rule and each list of names, from runs that favour the rarest rule. */
function sampleSteps(model: LoadedModel) {
  const system = new TransitionSystem(model, resolveInstance(model));
  const samples = new Map<string, StepWithChoices[]>();
  const taken = new Map<string, number>();
  const count = ({ rule }: StepWithChoices) => taken.get(rule) ?? 0;
  let [state] = system.initialStates();
  for (let i = 1; i <= 600; i++) {
    const steps = [...system.steps(state)];
    for (const step of steps) {
      const key = [step.rule, ...Object.keys(step.choices)].join();
      samples.set(key, [step, ...(samples.get(key) ?? []).slice(0, 4)]);
    }
    const least = Math.min(...steps.map(count));
    const rarest = steps.filter((step) => count(step) === least);
    const next = i % 100 === 0 ? undefined : rarest[i % rarest.length];
    if (next) taken.set(next.rule, least + 1);
    state = next?.state ?? system.initialStates()[0];
  }
  return [...samples.values()].flat();
}

test("the types of every example name just the choices that its steps have", () => {
  const models = [BUNDLED_MODEL, ...readdirSync(path.join(PACKAGE_ROOT, "examples")).map(example)];
  const folder = scratchFolder();
  const files = models.map((file) => {
    const model = loadModel(file);
    const claims = claimsAbout(sampleSteps(model), () => true);
    return writeTyped(model, path.join(folder, path.basename(path.dirname(file))), claims);
  });
  expect(typeErrors(files.flat())).toEqual([]);
});

test("so do those of every way to write a rule, or a few more where the source cannot tell", () => {
  const model = loadModel(choiceModel());
  // No type tells that a field is a getter, or that a value contains itself.
  const leftOut = ["late", "values a getter is not run", "values a cycle"];
  const rules = Object.keys(model.definition.rules).filter((rule) => !leftOut.includes(rule));
  const system = new TransitionSystem(model, resolveInstance(model, { rules }));
  const steps = [...system.steps(system.initialStates()[0])];
  const inexact = [
    "delegation to a recursive one",
    "eachOf a bound function",
    "eachOf a default from outside",
  ];
  const claims = claimsAbout(steps, (rule) => !inexact.includes(rule));
  expect(typeErrors(writeTyped(model, scratchFolder(), claims))).toEqual([]);
});

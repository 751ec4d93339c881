import { expect, test } from "vitest";
import { scheduled } from "../../../src/proof/liveness/schedule.js";
import { loadModel } from "../../../src/search/plain/load/model.js";
import { compileModel } from "../../helpers/compile.js";
import { detour, edited, requests } from "./models.js";

const irOf = (file: string) => scheduled(loadModel(file), compileModel(file), {});

test("a pending is found from the guards of rules, for the value of a forAll", async () => {
  expect((await irOf(requests())).schedules).toMatchObject([{ pendingIs: "found", misfit: null }]);
});

test("a pending that is found hides no fault of the rank", async () => {
  const unfair = edited(requests(), [`"Queue", "Serve"`, `"Queue"`]);
  expect((await irOf(unfair)).schedules[0].misfit).toMatch(/^no fair step is sure.*"queued"/);
});

test("the user is asked for a pending that the model's conditions cannot say", async () => {
  expect((await irOf(detour(""))).schedules[0].misfit).toMatch(/give a `pending` that/);
  expect((await irOf(detour("pending: (s) => s.x < 4"))).schedules[0].misfit).toBeNull();
});

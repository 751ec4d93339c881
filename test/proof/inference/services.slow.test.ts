import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { SERVICES } from "../../../bench/faults.js";
import { infer } from "../../../src/index.js";
import { LemmaSearch } from "../../../src/proof/inference/search/search.js";
import { editFile, writeModel } from "../../helpers/models.js";
import { fixture, protocol, vocabularyOf } from "./models.js";
import { strictErrors } from "./type-check.js";

/** For each kind of fact: a model that needs one, and the name and some text of its lemma. */
const EXPECTED = {
  "connection-pool": {
    SizeIsIdleLengthPlusBorrowedCount: "s.size === s.idle.length + Object.keys(s.borrowed).length",
    DistinctIdle: "new Set(s.idle).size === s.idle.length",
    OpenedAboveBorrowed: "s.opened > s.borrowed[client]!",
  },
  "consumer-group": { MemberPositionAtMostTopicLength: ".position <= s.topic.length" },
  fencing: { SameTokensImpliesSameNode: "node === other" },
  inventory: { ReservedIsSumOfReservedOrdersQuantity: "sum + order.quantity" },
  licences: { InUseIsActiveSessionsCount: "(s.inUse[user.org] ?? 0) ===" },
  "log-shipping": { NetworkImpliesValueIsPrimary: "append.value === s.primary[append.index]!" },
  "rate-limiter": { TokensPlusServedCountAtMostRefilledAtPlusBurst: "refilledAt + params.burst" },
};

async function expectLemmas(model: string, expected: Record<string, string> = {}) {
  const { exitCode, lemmas } = await infer(model);
  expect(exitCode).toBe(0);
  const sources = Object.fromEntries(
    lemmas.map(({ name, source }) => [name, source.replace(/\s+/g, " ")]),
  );
  for (const [name, text] of Object.entries(expected))
    expect(sources).toHaveProperty(name, expect.stringContaining(text));
  if (lemmas.length > 0) expect(strictErrors(path.join(model, "../model.lemmas.ts"))).toEqual([]);
}

test.each(SERVICES)(
  "%s gets lemmas that pass a strict tsc, and with its fault a trace",
  async (name) => {
    await expectLemmas(protocol(name), EXPECTED[name]);
    expect(await infer(protocol(name, true))).toMatchObject({
      exitCode: 1,
      violation: { trace: expect.any(Array) },
    });
  },
);

test.each([
  [
    "a queue's order is not spoken of if it does not matter",
    "outbox",
    { TopicImpliesOutbox: "equal(other, event)" },
  ],
  [
    "a conservation law for each key",
    "warehouse",
    { AvailablePlusSumOfHoldsQtyPlusSumOfSoldQtyIsStock: "=== params.stock[key]!" },
  ],
  ["a bound by the clock", "lease", { LeaseExpiresAtAtMostNowPlusTtl: "s.now + params.ttl" }],
  [
    "a counter in each variant",
    "retries",
    { SendingDeliveryAttemptsIsCallsCount: 'delivery.kind !== "sending"' },
  ],
  ["nothing that needs positive numbers", "occ", { RowIsReadsWhenVersion: "equal(s.row," }],
  [
    "a field that is its position",
    "wal",
    {
      LogLsnIsIndexPlusOne: "s.log[i]!.lsn === i + 1",
      FlushedAtLeastReplicaLength: "s.replica.length",
    },
  ],
])("%s", (_, name, expected) => expectLemmas(fixture(name), expected));

test("a serial number bounds the members, and does not count them", async () => {
  const { lemmas } = await infer(fixture("serials"));
  expect(lemmas.map(({ name }) => name)).toContain("OpenOrderAtMostLast");
  expect(lemmas.map(({ source }) => source).join()).not.toContain(".size");
});

test("a ban on a lemma about a count also bans its variants", async () => {
  const file = fixture("serials");
  editFile(file, "s.last < orders", "s.last < orders && s.open.size <= s.last");
  const { model, ir, emitter } = await vocabularyOf(file);
  const search = new LemmaSearch(model, ir, emitter, 1, {});
  const counting = async () => {
    const found = await search.run();
    expect(found).toMatchObject({ stuck: null });
    return "lemmas" in found ? found.lemmas.filter(({ clause }) => /size/.test(clause.key)) : [];
  };
  const first = await counting();
  expect(first).not.toEqual([]);
  search.ban(first);
  expect((await counting()).map(({ clause }) => clause.key)).toEqual([]);
});

test("the strict tsc of these tests refuses an unchecked index", () => {
  const file = writeModel("");
  writeFileSync(file, "export const first = (xs: number[]): number => xs[0];");
  expect(strictErrors(file)).toHaveLength(1);
});

test("an invariant that only large parameters break gives a trace", async () => {
  const { exitCode, violation } = await infer(
    writeModel(`import { defineModel } from "stdform";
export default defineModel<{ retries: number }, { max: number }>({
  name: "Retries",
  parameters: { max: 2 },
  *init() { yield { retries: 0 }; },
  rules: { *Retry(s, p) { if (s.retries < p.max) yield { retries: s.retries + 1 }; } },
  properties: { Few: (s) => s.retries < 25 },
});`),
  );
  expect([exitCode, violation.trace.length]).toEqual([1, 26]);
});

test("an invariant that could throw gets the lemma that it does not", async () => {
  const model = writeModel(`import { defineModel } from "stdform";
export default defineModel<{ log: number[]; applied: number }>({
  name: "Applied",
  *init() { yield { log: [0], applied: 0 }; },
  rules: {
    *Append(s) { yield { log: [...s.log, 0], applied: s.log.length }; },
  },
  properties: { Zero: (s) => s.log[s.applied]! + 1 > 0 },
});`);
  const { exitCode, lemmas } = await infer(model);
  expect(exitCode).toBe(0);
  expect(lemmas.map(({ source }) => source).join()).toMatch(/Zero could throw[^]*s\.applied/);
});

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { afterAll, afterEach, beforeEach, expect, test, vi } from "vitest";
import { MissingToolError, UsageError } from "../../../src/support/errors.js";
import { cachedJar, fetchJar } from "../../../src/tools/tlc/fetch.js";
import { findTlc } from "../../../src/tools/tlc/find.js";
import { scratchFolder } from "../../helpers/models.js";
import { tlc } from "../../helpers/tlc.js";

const bytes = readFileSync(tlc.jar);
const sha256 = createHash("sha256").update(bytes).digest("hex");

let requests = 0;
const server = createServer((request, response) => {
  requests++;
  if (request.url === "/moved") response.writeHead(302, { location: "/jar" }).end();
  else if (request.url === "/jar") response.end(bytes);
  else if (request.url === "/short") response.end(bytes.subarray(0, 1000));
  else response.writeHead(404).end();
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const release = (url) => ({
  maven: null,
  release: { url: `http://127.0.0.1:${server.address().port}${url}`, sha256 },
});

let cache;
beforeEach(() => {
  vi.stubEnv("STDFORM_CACHE", (cache = scratchFolder()));
  vi.stubEnv("TLA2TOOLS_JAR", "");
  requests = 0;
});
afterEach(() => vi.unstubAllEnvs());
afterAll(() => server.close());

test("the release is downloaded once, and again only if the cached copy is damaged", async () => {
  const sources = release("/moved");
  const found = await findTlc({ sources });
  expect(path.dirname(found.jar)).toBe(cache);
  expect(found.version).toMatch(/^\d/);
  expect(cachedJar(sources)).toBe(found.jar);
  expect(requests).toBe(2);
  writeFileSync(found.jar, "damaged");
  expect(cachedJar(sources)).toBeNull();
});

test.each([
  ["/short", /its SHA-256 is \w+, and should be/],
  ["/missing", /HTTP status 404.*--tlc-jar/],
])("a download from %s is refused, and nothing is kept", async (url, message) => {
  await expect(fetchJar(release(url), {})).rejects.toThrow(message);
  expect(readdirSync(cache)).toEqual([]);
});

test("the release comes first, and Maven where that cannot be had", async () => {
  const older = Buffer.from("an older jar");
  const maven = {
    artifact: "test:some-jar:1",
    sha256: createHash("sha256").update(older).digest("hex"),
  };
  const tools = scratchFolder();
  vi.stubEnv("PATH", tools);
  const [online, offline] = ["/jar", "/missing"].map((url) => ({ ...release(url), maven }));
  await expect(fetchJar(offline, {})).rejects.toThrow(/404; Maven: it is not installed/);

  writeFileSync(path.join(tools, "mvn.jar"), older);
  const script =
    '#!/bin/sh\n[ "$4" = -Dartifact=test:some-jar:1 ] && /bin/cp "$0.jar" some-jar-1.jar';
  writeFileSync(path.join(tools, "mvn"), script, { mode: 0o755 });
  const fromMaven = await fetchJar(offline, {});
  expect(readFileSync(fromMaven)).toEqual(older);
  expect(cachedJar(online)).toBe(fromMaven);

  const released = await fetchJar(online, {});
  expect(readFileSync(released).equals(bytes)).toBe(true);
  expect(cachedJar(online)).toBe(released);
});

test("a named jar wins over TLA2TOOLS_JAR, and neither falls back to another", async () => {
  const sources = release("/jar");
  vi.stubEnv("TLA2TOOLS_JAR", path.join(cache, "none.jar"));
  expect((await findTlc({ jar: tlc.jar, sources })).jar).toBe(tlc.jar);
  await expect(findTlc({ sources })).rejects.toThrow(MissingToolError);
  await expect(findTlc({ jar: path.join(cache, "none.jar"), sources })).rejects.toThrow(UsageError);
  writeFileSync(path.join(cache, "none.jar"), "not a jar");
  await expect(findTlc({ sources })).rejects.toThrow(/does not start TLC/);
  expect(requests).toBe(0);
});

test("without Java nothing is fetched, and the message says what to install", async () => {
  vi.stubEnv("PATH", scratchFolder());
  vi.stubEnv("JAVA_HOME", "");
  await expect(findTlc({ sources: release("/jar") })).rejects.toThrow(/install Java/);
  expect(requests).toBe(0);
});

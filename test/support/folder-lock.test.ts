import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { LOCK_FILES, lockFolder } from "../../src/support/folder-lock.js";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { scratchFolder } from "../helpers/models.js";

test("a folder is locked once under any of its names, a copy of it is free, and unlocking leaves nothing", () => {
  const [folder, link] = [scratchFolder(), path.join(scratchFolder(), "link")];
  symlinkSync(folder, link);
  const unlock = lockFolder(folder);
  expect(() => lockFolder(link)).toThrow(`process ${process.pid} is using`);
  const copy = scratchFolder();
  cpSync(folder, copy, { recursive: true });
  lockFolder(copy)();
  unlock();
  lockFolder(link)();
  expect(readdirSync(folder)).toEqual([]);
});

test("the lock of an earlier process with this one's number is taken over, but not during another's claim", () => {
  const folder = scratchFolder();
  const [holder, guard] = LOCK_FILES.map((name) => path.join(folder, name));
  writeFileSync(holder, `${process.pid} ${hostname()}\n1000 ${folder}`);
  lockFolder(folder)();
  mkdirSync(guard);
  expect(() => lockFolder(folder)).toThrow("another process is using");
});

test("of processes that race for folders, exactly one gets each", async () => {
  const root = scratchFolder();
  const names = Array.from({ length: 200 }, (_, i) => String(i));
  for (const name of names) mkdirSync(path.join(root, name));
  const module = pathToFileURL(path.join(PACKAGE_ROOT, "dist/support/folder-lock.js"));
  const script = `import { lockFolder } from "${module}";
    process.on("message", (names) => process.send(names.filter((name) => {
      try { return lockFolder(name); } catch { return false; }
    })));
    process.send("ready");`;
  const racers = [1, 2, 3].map(() =>
    execa(process.execPath, ["--input-type=module", "-e", script], {
      cwd: root,
      ipc: true,
      reject: false,
    }),
  );
  onTestFinished(() => racers.forEach((racer) => racer.kill()));
  await Promise.all(racers.map((racer) => racer.getOneMessage()));
  const answers = racers.map((racer) => racer.getOneMessage());
  await Promise.all(racers.map((racer) => racer.sendMessage(names)));
  expect((await Promise.all(answers)).flat().toSorted()).toEqual(names.toSorted());
});

/** A table of rules or properties that helpers and loops fill, and perhaps change afterwards. */
import { bystander } from "./bystanders.js";
import { CHECK, type File, type Parts, type Project, RULE } from "./project.js";

export function tableInUse(project: Project): Parts {
  const { random } = project;
  const role = random.chance(70) ? RULE : CHECK;
  const home = random.pick<File>(["helpers", "model", "model"]);
  const [name, make, helper, key] = ["table", "make", "fill", "T"].map((one) => project.name(one));
  const type = `Record<string, ${role.type}>`;
  const head = `export const ${name}: ${type}`;
  const list = random.pick(["[1, 2]", "[2, 0, 2]", "[3, 1, 2]"]);
  const entries = (pairs: string): string => `${head} = Object.fromEntries(${pairs});`;
  const filled = (statements: string): string =>
    random.chance(60)
      ? `function ${helper}(): ${type} { const all: ${type} = {}; ${statements.replaceAll("@", "all")} return all; } ${head} = ${helper}();`
      : `${head} = {}; ${statements.replaceAll("@", name)}`;
  const at = (n: string): string => `\`${key}_\${${n}}\``;
  const first = `${key}_2`;
  const declaration = random.pick([
    () => `${head} = { ${first}: ${make}(1), ${key}_3: ${make}(2) };`,
    () =>
      `${head} = { ...{ ${first}: ${make}(1) }, ...(${list}.length > 2 ? { ${first}: ${make}(2) } : {}) };`,
    () => `${head} = { ["${key}_" + (1 + 1)]: ${make}(3) };`,
    () => entries(`${list}.map((n) => [${at("n")}, ${make}(n)])`),
    () => entries(`${list}.map((n, i) => [${at("n")}, ${make}(i)])`),
    () => entries(`${list}.map((n, i, all) => [${at("n")}, ${make}(all.length)])`),
    () => entries(`${list}.map((n, i, all = []) => [${at("n")}, ${make}(all.length + i)])`),
    () => entries(`${list}.map((n) => [${at("n")}, ${make}(${list}.includes(n, 1) ? 1 : 2)])`),
    () => entries(`${list}.filter((n, i) => n > i).map((n) => [${at("n")}, ${make}(n)])`),
    () => entries(`${list}.map(${make}).map((made, i) => [${at("i")}, made])`),
    () => entries(`Array.from({ length: 3 }, (_, i) => [${at("i")}, ${make}(i, _ as undefined)])`),
    () => entries(`Object.entries({ 2: 1, 1: 2 }).map(([k, n], i) => [${at("k")}, ${make}(n, i)])`),
    () => entries(`range(1, 2).sorted().map((n) => [${at("n")}, ${make}(n)])`),
    () => `${head} = ${list}.reduce((all, n, i) => ({ ...all, [${at("n")}]: ${make}(n, i) }), {});`,
    () => filled(`@.${first} = ${make}(1);`),
    () => filled(`@.${first} = ${make}(1); @.${first} ${random.pick(["=", "??="])} ${make}(2);`),
    () => filled(`for (const n of ${list}) @[${at("n")}] = ${make}(n);`),
    () =>
      filled(
        `for (let i = 0; i < 3; i++) { if (i === 1) ${random.pick(["continue", "break"])}; @[${at("i")}] = ${make}(i); }`,
      ),
    () => filled(`for (let i = 1; i < 3; i++) @[${at("i")}] = ${role.showing("i + s.x")};`),
    () =>
      filled(
        `let k = 0; for (const n of ${list}) { k += n; @[${at("n")}] = ${random.pick([`${make}(k)`, role.showing("k")])}; }`,
      ),
    () => filled(`${list}.forEach((n, i) => { @[${at("n")}] = ${make}(n, i); });`),
    () => filled(`const same = @; @.${first} = ${make}(1); same.${first} = ${make}(2);`),
    () => filled(`Object.assign(@, { ${first}: ${make}(1) }, { ${first}: ${make}(2) });`),
    () =>
      `function ${helper}x(into: ${type}, n: number): void { into[${at("n")}] = ${make}(n); } ` +
      filled(`${helper}x(@, 2); ${helper}x(@, 3);`),
  ])();
  // The loader freezes a table at once unless a statement fills it, and a frozen one cannot change.
  const isOpen = project.isTricky && random.chance(50);
  project.add(
    home,
    `const ${make} = (a: number, b: number = 4): ${role.type} => ${role.showing("a + 5 * b + s.x")};`,
    isOpen ? `${head} = {}; ${name}.${first} = ${make}(1);` : declaration,
  );
  if (project.isTricky && random.chance(70)) {
    const file = home === "model" ? home : random.pick<File>([home, "plugin", "model"]);
    const other = role.showing("6");
    const change = random.pick([
      `@.${first} = ${other}`,
      `@.${first} = ${other}`,
      `@.${key}_9 = ${other}`,
      `Object.assign(@, { ${first}: ${other} })`,
      `delete @.${first}`,
      "Object.keys(@).length",
    ]);
    const target = project.use(name, home, file);
    project.add(
      file,
      bystander(project, file, target, type, (it) => change.replace("@", it)),
    );
    if (file === "plugin") project.reach(file);
  }
  return { [role.key]: [`...${project.use(name, home, "model")}`] };
}

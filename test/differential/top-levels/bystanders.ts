/** Top-level statements that the model does not use, but that get hold of one of its constants. */
import type { File, Project } from "./project.js";

/**
 * Statements that evaluate `act` on `target`, which has `type`, as the file loads. A few only
 * look as if they did.
 */
export function bystander(
  project: Project,
  file: File,
  target: string,
  type: string,
  act: (target: string) => string,
): string {
  const { random } = project;
  const [a, b] = [project.name("aside"), project.name("Aside")];
  const direct = act(target);
  const helper = `function ${a}(it: ${type}): number { ${act("it")}; return 1; }`;
  const asConstants = [
    `export const ${a} = (${direct});`,
    `${helper} export const ${b} = ${a}(${target});`,
    `function ${a}(it: ${type}): ${type} { ${act("it")}; return it; } export const ${b} = ${a}(${target});`,
    `const ${a} = (it: ${type}) => (${act("it")}); export const ${b} = ${a}(${target});`,
    `function ${a}(): number { ${direct}; return 1; } export const ${b} = ${a}();`,
    `export const ${a} = (() => { ${direct}; return 1; })();`,
    `const ${a} = ${target}; export const ${b} = (${act(a)});`,
    `export const ${a} = [${target}].map((it) => (${act("it")}));`,
    `function ${a}(it: ${type} = ${target}): number { ${act("it")}; return 1; } export const ${b} = ${a}();`,
    `export const { ${a} = (${direct}) } = {} as { ${a}?: unknown };`,
    `export function ${a}(): void { ${direct}; }`,
  ];
  const asStatements = [
    `${direct};`,
    `${helper} ${a}(${target});`,
    `${helper} const ${b} = { run: ${a} }; ${b}.run(${target});`,
    `${helper} ${a}.call(undefined, ${target});`,
    `${helper} Reflect.apply(${a}, undefined, [${target}]);`,
    `${helper} [${target}].forEach(${a});`,
    `const ${a} = ${target}; ${act(a)};`,
    `let ${a}: ${type} | undefined; ${a} ??= ${target}; ${act(a)};`,
    `const ${a} = { it: ${target} }; ${act(`${a}.it`)};`,
    `const [${a}] = [${target}]; ${act(a)};`,
    `const ${a} = new Map([[1, ${target}]]); ${act(`${a}.get(1)!`)};`,
    `const ${a} = <T>(it: T): T => it; ${act(`${a}(${target})`)};`,
    `function ${a}(): ${type} { return ${target}; } ${act(`${a}()`)};`,
    `for (const it of [${target}]) ${act("it")};`,
    `try { throw ${target}; } catch (it) { ${act(`(it as ${type})`)}; }`,
    `if ([].length ${random.pick(["===", ">"])} 0) ${direct};`,
    `function* ${a}() { ${direct}; yield 1; } ${random.pick([`[...${a}()]`, `${a}()`])};`,
    `const ${a} = { get it() { return (${direct}); } }; void ${a}.it;`,
    `const ${a} = { toString() { ${direct}; return ""; } }; void \`\${${a}}\`;`,
    `const ${a} = (_: unknown, it: ${type}) => (${act("it")}); ${a}\`\${${target}}\`;`,
    `Object.assign(globalThis, { ${a}: ${target} }); ${act(`(Reflect.get(globalThis, "${a}") as ${type})`)};`,
    `void Promise.resolve().then(() => (${direct}));`,
    `namespace ${b} { ${direct}; }`,
    `export enum ${b} { First = [(${direct})].length }`,
  ];
  const asClasses = [
    `class ${b} { constructor(private it: ${type}) {} run(): void { ${act("this.it")}; } } export const ${a} = new ${b}(${target}); ${a}.run();`,
    `class ${b} { constructor(it: ${type}) { ${act("it")}; } } export const ${a} = new ${b}(${target});`,
    `class ${b} { #it = ${target}; run(): void { ${act("this.#it")}; } } new ${b}().run();`,
    `class ${b} { done = (${direct}); } class ${b}x extends ${b} {} export const ${a} = new ${b}x();`,
    `export class ${b} { static { ${direct}; } }`,
    `export class ${b} { static done = (${direct}); }`,
    `export class ${b} { static it = ${target}; static run(): void { ${act("this.it")}; } } ${b}.run();`,
    `export class ${b} { [String([(${direct})].length)](): void {} }`,
    `export class ${b} { set it(it: ${type}) { ${act("it")}; } } new ${b}().it = ${target};`,
    `export class ${b} { run(): void { ${direct}; } }`,
  ];
  // The model's own file may hold only declarations, so all else there is refused at once.
  if (file === "model" && random.chance(85)) return random.pick(asConstants);
  return random.pick(random.pick([asConstants, asStatements, asClasses]));
}

/** Statements of a server's file that have nothing to do with the model. */
export function unrelated(project: Project): string {
  const [a, b] = [project.name("other"), project.name("Other")];
  return project.random.pick([
    `export const ${a}: number[] = []; ${a}.push(1);`,
    `export class ${b} { private count = 0; static all: ${b}[] = []; next(): number { return ++this.count; } } ${b}.all.push(new ${b}());`,
    `export let ${a} = 0.5; for (let i = 0; i < 3; i++) ${a} *= 2;`,
    `export async function ${a}(url: string): Promise<string> { return url.trim(); }`,
    `export const ${a} = new Map<string, Date>(); ${a}.set("epoch", new Date(0));`,
  ]);
}

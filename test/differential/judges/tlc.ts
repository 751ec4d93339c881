/** The files that `stdform tlc` writes, state by state in TLC's evaluator. One JVM serves all models. */
import path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { labelsFor } from "../../../src/compiler/targets/tla/labels.js";
import { tlaModule } from "../../../src/compiler/targets/tla/module.js";
import { checksOf } from "../../../src/compiler/targets/tla/properties.js";
import { refinementNames } from "../../../src/compiler/targets/tla/refinement.js";
import { withThrowTests } from "../../../src/compiler/targets/tla/throw-tests.js";
import { writeFiles } from "../../../src/support/files.js";
import { temporaryDirectory, withTemporaryDirectory } from "../../../src/support/temporary.js";
import type { Tlc } from "../../../src/tools/tlc/find.js";
import { JVM_OPTIONS } from "../../../src/tools/tlc/java.js";
import { type Job as TlcJob, jobFiles } from "../../../src/tools/tlc/job.js";
import { StateReader } from "../../../src/tools/tlc/states.js";
import { keyOf } from "../bare/walk.js";
import { type Behaviour, crashed, Recording, UNDEFINED } from "../behaviour.js";
import type { Job, Judge } from "./judge.js";

const STEPPER = fileURLToPath(new URL("Stepper.java", import.meta.url));
const OVERFLOW = /Overflow when computing/;

/** The model's name for each property, by the names and the index under which it is reported. */
function propertyNames({ ir }: Job): Map<string, string> {
  const { model } = tlaModule(ir);
  const ofSteps = ir.properties.filter((one) => checksOf(one, model).ofSteps);
  return new Map([
    ...ofSteps.map(({ name }, index) => [String(index), name] as const),
    ...ir.properties.map((one) => {
      const { name, form } = one;
      const own = form === "refinement" ? refinementNames(name, model).instance : undefined;
      return [own ?? checksOf(one, model).invariant ?? "", name] as const;
    }),
  ]);
}

function labelled({ ir, instance, actions }: Job): TlcJob["labels"] {
  if (!ir.rules.some(({ hasArgument }) => hasArgument)) return undefined;
  return (scope) =>
    labelsFor(tlaModule(ir).model, instance.rules, actions, { scope, byNext: false });
}

function behaviourIn(lines: readonly string[], job: Job, tests: readonly string[]): Behaviour {
  const { model } = tlaModule(job.ir);
  const [reader, recording] = [new StateReader(model), new Recording()];
  const actions = labelled(job)?.(model.names.scope.inner()).actions;
  const properties = propertyNames(job);
  // As in `stdform tlc`, a test for throws that fails is dropped if the reference run has a value
  // and cannot have caught the failure.
  const cleared = new Set<string>();
  for (const line of lines) {
    const [letter, first, second, third] = line.replaceAll("\f", "\n").split("\t");
    if (letter === "s") {
      const state = reader.state(second);
      recording.state(first, state, false);
      const visit = job.reference.get(keyOf(state));
      if (visit && !("throws" in visit) && !job.ir.hasCatch) cleared.add(first);
    } else if (letter === "t")
      recording.fail(first, { throws: second, isStrict: OVERFLOW.test(second) });
    else if (letter === "e") {
      const { rule, argument } = actions?.get(second) ?? { rule: reader.rule(second) };
      recording.edge(first, rule, third, argument);
    } else if (letter === "b") {
      const name = properties.get(first.split("!")[0]) ?? first;
      if (!tests.includes(name)) recording.breach(name, second, ...(third ? [third] : []));
      else if (!cleared.has(second)) recording.fail(second, UNDEFINED);
    } else throw new Error(`cannot read this line of TLC's: ${line}`);
  }
  return recording.behaviour();
}

function start({ java, jar }: Tlc) {
  const scratch = temporaryDirectory();
  const options = [...JVM_OPTIONS, "-XX:TieredStopAtLevel=1", "-Xmx2g"];
  const child = execa(
    java,
    [...options, `-Djava.io.tmpdir=${scratch.directory}`, "-cp", jar, STEPPER],
    { stderr: "inherit", buffer: false, reject: false },
  );
  const output = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async search(...request: (string | number)[]): Promise<string[]> {
      child.stdin.write(`${request.join("\t")}\n`);
      const lines: string[] = [];
      for (let line; (line = await output.next()).value !== "z"; lines.push(line.value))
        if (line.done) throw new Error("Java ended before TLC had searched the model");
      return lines;
    },
    async end(): Promise<void> {
      child.stdin.end();
      await child;
      scratch.remove();
    },
  };
}

export function byTlc(tlc: Tlc): Judge {
  let java: ReturnType<typeof start> | undefined;
  const behaviourOf = (given: Job): Promise<Behaviour> =>
    withTemporaryDirectory(async (directory) => {
      const { ir, tests } = withThrowTests(given.ir, given.instance);
      const instance = { ...given.instance, properties: [...given.instance.properties, ...tests] };
      const job = { ...given, ir, instance };
      const files = jobFiles({ ir, instance, tlc, labels: labelled(job) });
      writeFiles(directory, files);
      const module = path.basename(files[files.length - 1].path, ".tla");
      return behaviourIn(
        await (java ??= start(tlc)).search(directory, module, job.limit),
        job,
        tests,
      );
    });
  return {
    async run(jobs) {
      const found: Behaviour[] = [];
      for (const job of jobs) found.push(await behaviourOf(job).catch(crashed));
      return found;
    },
    close: async () => java?.end(),
  };
}

import type { Instance } from "../load/instance.js";
import { resolveInstance } from "../load/instances.js";
import { violationToJson } from "../report/findings.js";
import type { Check, Report } from "../report/result.js";
import type { TlcOptions as ToolOptions } from "../tools/tlc/run.js";
import type { ModelFile, RunOptions } from "./options.js";
import { runSession, type Session } from "./session.js";
import { viewIsTrusted } from "./view.js";

export type TlcOptions = RunOptions & Omit<ToolOptions, "tlc">;

export async function checkWithTlc(
  session: Session,
  instance: Instance,
  options: TlcOptions = {},
): Promise<Check> {
  const ir = await session.ir(instance);
  const { runTlc } = await import("../tools/tlc/run.js");
  return session.attempt({ kind: "search", tool: "tlc", instance }, async (control) => {
    const tlc = await session.tlc();
    const { states, violation } = await runTlc(ir, instance, { ...options, tlc }, control);
    const { properties } = instance;
    return { states, properties, violation: violationToJson(session.model, instance, violation) };
  });
}

export function runTlcCommand(file: ModelFile, options: TlcOptions): Promise<Report> {
  return runSession("tlc", file, options, async (session) => {
    const instance = resolveInstance(session.model, options);
    if (session.model.definition.constraint)
      session.warnings.push("what was checked holds only within the constraint");
    if (await viewIsTrusted(session, instance)) await checkWithTlc(session, instance, options);
  });
}

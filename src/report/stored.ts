/** Reads JSON files that stdform wrote earlier, and explains why any other file is refused. */
import { readFileSync } from "node:fs";
import path from "node:path";
import { Ajv } from "ajv";
import { messageOf, UsageError } from "../support/errors.js";
import { isCutOff } from "../support/json-values.js";
import { displayPath, PACKAGE_ROOT } from "../support/paths.js";
import { printable } from "../support/printable.js";
import { readText } from "../support/text.js";
import { REPORT_FORMAT, REPORT_VERSION, type Report } from "./result.js";

export function refuseFile(file: string, cause: string): never {
  throw new UsageError(`${displayPath(path.resolve(file))} ${printable(cause)}`);
}

export function readJson(file: string): unknown {
  let text: string;
  try {
    text = readText(file, { fatal: true }).trim();
  } catch (error) {
    const causes: Record<string, string> = {
      ENOENT: "does not exist",
      EISDIR: "is a folder",
      ERR_ENCODING_INVALID_ENCODED_DATA: "is not UTF-8 text, or is cut off",
    };
    const { code = "" } = error as NodeJS.ErrnoException;
    refuseFile(file, causes[code] ?? `cannot be read: ${messageOf(error)}`);
  }
  if (text === "") refuseFile(file, "is empty");
  try {
    return JSON.parse(text);
  } catch (error) {
    const cut = isCutOff(text, error);
    refuseFile(
      file,
      cut ? "is cut off: its JSON ends too early" : `is not JSON: ${messageOf(error)}`,
    );
  }
}

/** Refuses `json` unless it fits schema/<form>.schema.json. */
export function requireSchema(
  file: string,
  name: "report" | "trace",
  json: unknown,
  form: string = name,
): void {
  const schema = readFileSync(path.join(PACKAGE_ROOT, "schema", `${form}.schema.json`), "utf8");
  const validate = new Ajv({ allowUnionTypes: true }).compile(JSON.parse(schema) as object);
  if (validate(json)) return;
  const [{ instancePath, message }] = validate.errors ?? [];
  refuseFile(file, `is a damaged ${name}: ${instancePath || "it"} ${message}`);
}

export function requireVersion(file: string, name: string, found: unknown, known: number): void {
  if (typeof found === "number" && found > known)
    refuseFile(
      file,
      `is a ${name} of version ${found}, and this stdform reads up to ${known}; upgrade`,
    );
}

export function isReport(json: unknown): boolean {
  return (json as Partial<Report> | null)?.format === REPORT_FORMAT;
}

export function checkedReport(file: string, json: unknown): Report {
  if (!isReport(json)) {
    const failure = (json as { error?: { message?: unknown } } | null)?.error?.message;
    refuseFile(
      file,
      typeof failure === "string"
        ? `is not a report, but the error of a run that made none: ${failure.split("\n")[0]}`
        : "is not a stdform report; write one with --json or --report",
    );
  }
  requireVersion(file, "report", (json as Report).version, REPORT_VERSION);
  requireSchema(file, "report", json);
  return json as Report;
}

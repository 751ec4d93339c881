/** The command `compare`: lists the changes between two saved reports. */
import { changesBetween, type ReportChange } from "../report/diff.js";
import { checkedReport, readJson } from "../report/stored.js";

export interface ReportComparison {
  /** True if no verdict was lost; with `exact`, if nothing changed. */
  readonly ok: boolean;
  /** Whether both reports come from the very same source text. */
  readonly sameSource: boolean;
  readonly changes: readonly ReportChange[];
}

export function compareReports(
  oldFile: string,
  newFile: string,
  { exact = false }: { readonly exact?: boolean } = {},
): ReportComparison {
  const [old, now] = [oldFile, newFile].map((file) => checkedReport(file, readJson(file)));
  const changes = changesBetween(old, now);
  return {
    ok: exact ? changes.length === 0 : changes.every(({ lost }) => !lost),
    sameSource: old.model.hash === now.model.hash,
    changes,
  };
}

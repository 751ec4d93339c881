/** Stands in for Isabelle's search and audit, so that a test can say what becomes of each cell. */
import { throwIfStopped } from "../../../src/support/control.js";

/** For a cell: what its proof assumes; null if none is found; or "hang" until the search is stopped. */
type Answer = string[] | null | "hang";

export const isabelle = {
  answer: (_cell: string, _job): Answer => [],
  /** Called as a cell hangs, and as an audit starts. */
  onHang: () => {},
  onAudit: () => {},
  /** Awaited before a search works on any cell. */
  onStart: async () => {},
  /** "EFFORT CELL" for each cell that was worked on, and "audit". */
  calls: [] as string[],
};

const untilStopped = ({ signal }) =>
  new Promise((resolve) =>
    signal.aborted ? resolve(0) : signal.addEventListener("abort", resolve),
  );

/** Like search.ML on one thread, with one attempt for each cell. */
export async function searchCells(_, job, control) {
  await isabelle.onStart();
  throwIfStopped(control);
  const results = { proofs: new Map(), searched: new Set(), begun: new Map() };
  for (;;) {
    const used = [...results.proofs.values()].flatMap((proof) => proof?.uses ?? []);
    const fresh = job.rows
      .filter((row) => job.wanted.includes(row) || used.includes(row.constant))
      .flatMap(({ cells }) => cells)
      .filter(({ name }) => !results.proofs.has(name))
      .sort((a, b) => job.tried(a) - job.tried(b));
    if (fresh.length === 0) return results;
    for (const cell of fresh) {
      const { kind, proof = null } = job.start(cell);
      if (kind === "keep" || kind === "skip") {
        results.proofs.set(cell.name, proof);
        continue;
      }
      isabelle.calls.push(`${kind === "try" ? "try" : job.effort} ${cell.name}`);
      results.begun.set(cell.name, 1);
      job.onResults(results);
      const uses = isabelle.answer(cell.name, job);
      if (uses === "hang") {
        isabelle.onHang();
        await untilStopped(control);
        throwIfStopped(control);
      }
      results.proofs.set(cell.name, uses && { method: "first_order", uses });
      if (kind === "search") results.searched.add(cell.name);
    }
  }
}

/** Confirms each theorem that the theories state, unless its theory has an `oops`. */
export async function proveTheories({ properties }, { written, automatic }, control) {
  isabelle.onAudit();
  throwIfStopped(control);
  isabelle.calls.push("audit");
  const text = written
    .map(({ bytes }) => bytes.toString())
    .filter((one) => !/^oops$/m.test(one))
    .join();
  const theorems = [...properties, ...(automatic?.goals ?? [])].map(({ name, theorem }) =>
    text.includes(`theorem ${theorem}:`)
      ? { name, status: "proved" }
      : { name, status: "unproved", detail: "it has no theorem" },
  );
  return { theorems, errors: [] };
}

/** Lays out a run as a message sequence chart: a lane for each party, and a band for each step. */
import type { ChartEvent } from "../../runtime/index.js";
import { printable } from "../../support/printable.js";
import type { StepView } from "../traces.js";

const LEFT = 130;
const LANE = 130;
const TOP = 30;
const ROW = 20;

/** An arrow from x1 to x2, or a mark on one lane if x1 equals x2. */
interface Stroke {
  readonly kind: ChartEvent["kind"];
  readonly arrow: boolean;
  readonly x1: number;
  readonly x2: number;
  readonly y: number;
  readonly label: string;
  readonly labelX: number;
}

export interface SequenceChart {
  readonly width: number;
  readonly height: number;
  readonly lanes: readonly { name: string; x: number; end: number }[];
  readonly bands: readonly { title: string; y: number; height: number; strokes: Stroke[] }[];
}

const partiesOf = (event: ChartEvent): (string | number)[] =>
  "at" in event ? [event.at, event.at] : [event.from, event.to];

function labelOf(event: ChartEvent, toItself: boolean): string {
  const { kind, label = "" } = event;
  const words = { send: "", receive: "gets", suspect: "suspects", crash: "✗ crashes", note: "" };
  return printable(`${toItself && "from" in event ? "↺" : ""} ${words[kind]} ${label}`.trim());
}

/** Null if the model's `chart` gives no events for these steps. */
export function sequenceChart(steps: readonly StepView[]): SequenceChart | null {
  const parties = [...new Set(steps.flatMap(({ events }) => events.flatMap(partiesOf)))].sort(
    (a, b) => String(a).localeCompare(String(b), "en", { numeric: true }),
  );
  if (parties.length === 0) return null;
  const xOf = (party: string | number): number => LEFT + LANE * parties.indexOf(party);
  const crashes = new Map<number, number>();
  let y = TOP;
  const bands = steps.map(({ label: title, events }, index) => {
    const height = ROW * Math.max(1, events.length) + 6;
    const strokes = events.map((event, row): Stroke => {
      const [x1, x2] = partiesOf(event).map(xOf);
      const at = y + ROW * (row + 1) - 3;
      if (event.kind === "crash") crashes.set(x1, at);
      const label = labelOf(event, x1 === x2);
      const labelX = Math.min(x1, x2) + 12;
      return { kind: event.kind, arrow: x1 !== x2, x1, x2, y: at, label, labelX };
    });
    const band = { title: printable(`${index + 1}. ${title}`), y, height, strokes };
    y += height;
    return band;
  });
  const lanes = parties.map((party) => {
    const x = xOf(party);
    return { name: printable(String(party)), x, end: crashes.get(x) ?? y };
  });
  return { width: LEFT + LANE * parties.length, height: y, lanes, bands };
}

/** Ranks and lemmas for the models of bench/liveness that inference does not reach alone. */

interface Hints {
  /** What goes beside the property's fairness. */
  readonly options: string;
  readonly lemmas: string;
}

const HINTS: Partial<Record<string, Hints>> = {
  "alternating-bit": {
    options: `rank: (s, params) => [
      params.items - s.acknowledged,
      s.receiverBit === s.senderBit ? 1 : 0,
      s.receiverBit === s.senderBit ? s.data.filter((bit) => bit !== s.senderBit).length : 0,
      s.receiverBit === s.senderBit ? 0 : s.acks.filter((bit) => bit !== s.senderBit).length,
      (s.receiverBit === s.senderBit ? s.data.length === 0 : s.acks.length === 0) ? 1 : 0,
    ]`,
    lemmas: `
      NoEarlyAck: (s) => s.receiverBit !== s.senderBit || s.acks.every((bit) => bit !== s.senderBit),
      NoLateData: (s) => s.receiverBit === s.senderBit || s.data.every((bit) => bit === s.senderBit),
      OldDataFirst: (s) =>
        s.data.every((a, i) => s.data.every((b, j) => j <= i || a !== s.senderBit || b === a)),
      OldAcksFirst: (s) =>
        s.acks.every((a, i) => s.acks.every((b, j) => j <= i || a !== s.senderBit || b === a)),`,
  },
  "chang-roberts": {
    options: `rank: (s, params) => [
      nodes(params).count((node) => !s.started.has(node)),
      s.messages.size,
      s.messages.sum((m) => {
        const home = params.ids.indexOf(m.id);
        return Math.max(0, m.to <= home ? home - m.to : home - m.to + params.ids.length);
      }),
    ]`,
    lemmas: `
      WellFormed: (s, params) =>
        s.messages.every((m) => params.ids.includes(m.id) && nodes(params).has(m.to)),
      NoneIsLost: (s, params) =>
        s.leader !== null || nodes(params).every((node) =>
          s.messages.some((m) => m.id >= params.ids[node]) ||
          nodes(params).some((other) => !s.started.has(other) && params.ids[other] >= params.ids[node])),`,
  },
};

/** The text of a model with its hints, if it has any. */
export function withHints(name: string, text: string): string {
  const hints = HINTS[name];
  if (!hints) return text;
  return text
    .replace("fair: [", `${hints.options},\nfair: [`)
    .replace(/^ {2}properties: /m, `  lemmas: {${hints.lemmas}\n},\n$&`);
}

/** Decodes a user's file: as UTF-16 if its byte-order mark says so, and otherwise as UTF-8. */
import { readFileSync } from "node:fs";

const ENCODING_BY_MARK: Readonly<Record<string, string>> = { fffe: "utf-16le", feff: "utf-16be" };

/** A decoder for a text that starts with these bytes. It drops the mark. */
export const decoderFor = (
  start: Buffer,
  options?: { readonly fatal: boolean },
): InstanceType<typeof TextDecoder> =>
  new TextDecoder(ENCODING_BY_MARK[start.toString("hex", 0, 2)], options);

/** The text without its mark. Invalid bytes throw if `fatal` is set, or else become U+FFFD. */
export const decodeText = (bytes: Buffer, options?: { readonly fatal: boolean }): string =>
  decoderFor(bytes, options).decode(bytes);

export const readText = (file: string, options?: { readonly fatal: boolean }): string =>
  decodeText(readFileSync(file), options);

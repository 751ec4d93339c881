/** The command `check --watch`: generates and explores again whenever a model file changes. */
import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { exploreInstance } from "../../checks/explore.js";
import { type RunOptions } from "../../checks/options.js";
import { runSession } from "../../checks/run.js";
import type { ModelInput } from "../../checks/model-input.js";
import { viewIsTrusted } from "../../checks/view.js";
import type { Report } from "../../report/result.js";
import { ModelError, StdformError } from "../../support/errors.js";
import { displayPath } from "../../support/paths.js";
import { importClosure } from "../../support/imports.js";
import { instancesToCheck, refreshGenerated } from "./check.js";

/** Polling detects a save with every editor and on every file system. */
const POLL_MS = 200;

function stampOf(file: string): string {
  const stamps = importClosure(file).map((one) => {
    const stats = statSync(one, { throwIfNoEntry: false });
    return [one, stats?.mtimeMs, stats?.size];
  });
  return JSON.stringify(stamps);
}

function quickCheck(input: ModelInput, options: RunOptions): Promise<Report> {
  return runSession("check", input, options, async (session) => {
    const instances = instancesToCheck(session, options);
    await refreshGenerated(session);
    for (const instance of instances)
      if (await viewIsTrusted(session, instance)) await exploreInstance(session, instance);
    session.notes.push("Only the explorer runs on each save.");
  });
}

/** Generates and explores now and after each save. A save aborts the run in progress. */
export async function watch(
  input: ModelInput,
  options: RunOptions & { readonly signal: AbortSignal },
  show: (outcome: Report | StdformError) => Promise<void> | void,
): Promise<void> {
  const { file } = input;
  if (!statSync(file, { throwIfNoEntry: false }))
    throw new ModelError(`no such file: ${displayPath(file)}`);
  while (!options.signal.aborted) {
    const stamp = stampOf(file);
    const outdated = new AbortController();
    const signal = AbortSignal.any([options.signal, outdated.signal]);
    const poll = setInterval(() => stampOf(file) === stamp || outdated.abort(), POLL_MS);
    try {
      const outcome = await quickCheck(input, { ...options, signal }).catch((error: unknown) => {
        if (error instanceof StdformError) return error;
        throw error;
      });
      if (!signal.aborted) await show(outcome);
      while (!signal.aborted) await sleep(POLL_MS / 4);
    } finally {
      clearInterval(poll);
    }
  }
}

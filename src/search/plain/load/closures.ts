/** Asks V8's inspector for a function's source location and its captured variables. */
import type * as Inspector from "node:inspector";
import { createRequire } from "node:module";
import type { Closure } from "../../../support/loaded-code.js";
import { MAIN_GLOBAL } from "../../../support/realm.js";
import type { Module } from "./modules.js";
import { originalPlace } from "./transpile.js";

type Location = Required<Inspector.Debugger.Location>;

/** The inspector gives only remote handles, so real objects are passed through this object. */
interface Mailbox {
  fn?: object;
  scopes?: Record<number, { object: object }>;
}

const MAILBOX = "__stdformMailbox";

class Session {
  private readonly session = new (
    createRequire(import.meta.url)("node:inspector") as typeof Inspector
  ).Session();
  private readonly mailbox: Mailbox = {};
  private readonly objectId: string | undefined;

  constructor() {
    this.session.connect();
    Reflect.set(MAIN_GLOBAL, MAILBOX, this.mailbox);
    this.objectId = this.post("Runtime.evaluate", { expression: MAILBOX }).result.objectId;
    Reflect.deleteProperty(MAIN_GLOBAL, MAILBOX);
  }

  /** The scopes are listed from the innermost. A bound or built-in function has no location. */
  inspect(fn: object): { location?: Location; scopes: object[] } {
    Object.assign(this.mailbox, { fn, scopes: {} });
    const { objectId } = this.onMailbox("return this.fn");
    const { internalProperties = [] } = this.post("Runtime.getProperties", {
      objectId,
      ownProperties: true,
    });
    const internal = (wanted: string): Inspector.Runtime.RemoteObject | undefined =>
      internalProperties.find(({ name }) => name === wanted)?.value;
    this.onMailbox("this.scopes = arguments[0] ?? {}", internal("[[Scopes]]")?.objectId);
    return {
      location: internal("[[FunctionLocation]]")?.value as Location | undefined,
      scopes: Object.values(this.mailbox.scopes ?? {}).map(({ object }) => object),
    };
  }

  close(): void {
    this.session.disconnect();
  }

  private onMailbox(body: string, objectId?: string): Inspector.Runtime.RemoteObject {
    return this.post("Runtime.callFunctionOn", {
      objectId: this.objectId,
      functionDeclaration: `function () { ${body}; }`,
      arguments: objectId ? [{ objectId }] : [],
    }).result;
  }

  /** A session in the same thread answers before `post` returns. */
  private post(method: string, parameters: object): Answer {
    let outcome: [Error | null, object | undefined] = [null, undefined];
    this.session.post(method, parameters, (error, answer) => (outcome = [error, answer]));
    if (outcome[0]) throw outcome[0];
    return outcome[1] as Answer;
  }
}

interface Answer {
  readonly result: Inspector.Runtime.RemoteObject;
  readonly internalProperties?: Inspector.Runtime.InternalPropertyDescriptor[];
}

/** Gives a lookup of closures, which gives null for a function defined outside `modules`. */
export function closuresIn(modules: readonly Module[]): (fn: object) => Closure | null {
  let session: Session | undefined;
  const byScript = new Map<string | undefined, Module>();
  function opened(): Session {
    const fresh = new Session();
    queueMicrotask(() => (fresh.close(), (session = undefined)));
    for (const module of modules)
      byScript.set(fresh.inspect(module.body).location?.scriptId, module);
    return fresh;
  }
  return (fn) => {
    const { location, scopes } = (session ??= opened()).inspect(fn);
    const script = location && byScript.get(location.scriptId)?.script;
    const place =
      script && originalPlace(script, location.lineNumber + 1, location.columnNumber + 1);
    if (!place) return null;
    // The last scope is the global one.
    const captured = scopes
      .slice(0, -1)
      .toReversed()
      .flatMap((scope) => Object.entries(scope));
    return { place, captured: new Map(captured) };
  };
}

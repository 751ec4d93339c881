#!/usr/bin/env node
import { existsSync } from "node:fs";

const main = new URL("../dist/packed/main.js", import.meta.url);

// A checkout that was installed with its scripts turned off has not been built yet.
if (!existsSync(main)) await import("../scripts/ensure-ready.js");
await import(main.href);

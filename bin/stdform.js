#!/usr/bin/env node
// This folder is CommonJS, since Node takes longer to start a module of the other kind.
const { existsSync } = require("node:fs");
const path = require("node:path");
const { useBytecode } = require("./bytecode.js");

const main = path.join(__dirname, "..", "dist", "packed", "main.js");

function start() {
  useBytecode();
  require(main);
}

// A checkout that was installed with its scripts turned off has not been built yet.
if (existsSync(main)) start();
else import("../scripts/ensure-ready.js").then(start);

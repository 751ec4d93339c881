// The command line, which stores its bytecode as it ends.
require("../../bin/bytecode.js").recordBytecode();
require("../../dist/packed/main.js");

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";

/** Starts a Redis that has no TCP port and saves nothing, gives `use` its socket, and ends it. */
export async function withScratchRedis<T>(use: (socket: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(path.join(tmpdir(), "job-queue-"));
  const socket = path.join(folder, "redis.sock");
  const server = spawn("redis-server", ["--port", "0", "--unixsocket", socket, "--save", ""], {
    cwd: folder,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const closed = new Promise((resolve) => server.on("close", resolve));
  try {
    await once(server, "spawn").catch((cause: unknown) => {
      throw new Error("Cannot start redis-server. Is it installed and on PATH?", { cause });
    });
    await new Promise<void>((resolve, reject) => {
      let said = "";
      server.stdout.on("data", (chunk: Buffer) => {
        said += chunk.toString();
        if (/ready to accept connections/i.test(said)) resolve();
      });
      void closed.then(() => reject(new Error(`redis-server ended before it was ready:\n${said}`)));
    });
    return await use(socket);
  } finally {
    server.kill();
    await closed;
    await rm(folder, { recursive: true });
  }
}

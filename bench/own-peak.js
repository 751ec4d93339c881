// GNU time gives the largest of a process and its children, which for a cross-check is Java.
import { isMainThread } from "node:worker_threads";

if (isMainThread) process.on("exit", () => console.error(`peak ${process.resourceUsage().maxRSS}`));

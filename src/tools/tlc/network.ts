/** The settings that TLC's server and its workers need in order to reach each other. */
import { networkInterfaces } from "node:os";
import { UsageError } from "../../support/errors.js";

export interface NetworkOptions {
  /** The port on which the server is found; by default TLC's own, 10997. */
  readonly port?: number;
  /** How the other side reaches this machine; by default its first outward IPv4 address. */
  readonly address?: string;
}

const DEFAULT_PORT = 10997;
export const LOOPBACK = "127.0.0.1";

export function requireHost(host: string): string {
  if (/^\w[\w.-]*$/.test(host)) return host;
  throw new UsageError(`${JSON.stringify(host)} is not a host name or an IPv4 address`);
}

function outwardAddress(): string {
  const addresses = Object.values(networkInterfaces()).flatMap((list) => list ?? []);
  return (
    addresses.find(({ family, internal }) => family === "IPv4" && !internal)?.address ?? LOOPBACK
  );
}

/** Sets the RMI host name, since Java's default often resolves to the loopback address. */
export function networkProperties(options: NetworkOptions): {
  address: string;
  port: number;
  properties: Record<string, string | number>;
} {
  const { port = DEFAULT_PORT, address = outwardAddress() } = options;
  if (!Number.isInteger(port) || port < 1 || port > 0xffff)
    throw new UsageError(`${port} is not a port`);
  const properties = {
    "java.rmi.server.hostname": requireHost(address),
    "tlc2.tool.distributed.TLCServer.port": port,
  };
  return { address, port, properties };
}

import { once } from "node:events";
import net from "node:net";

/** A loopback TCP proxy that makes network faults. A pattern is tried on each request's bytes, read as Latin-1, so not over TLS. */
export interface FaultProxy {
  /** The server's URL, with the proxy's address. */
  readonly url: string;
  /** Delivers the next matching request, then closes its connection in place of the reply. Resolves once the server has replied. */
  dropReply(pattern: RegExp): Promise<void>;
  /** Closes the connection of the next matching request, which the server never gets. Resolves when that has happened. */
  dropRequest(pattern: RegExp): Promise<void>;
  /** Delivers the next matching request, then holds all that follows on its connection. Resolves once the server has replied. */
  silenceReply(pattern: RegExp): Promise<void>;
  /** Holds all traffic, of new connections too. Nothing is closed, and neither end hears of the other's closing. */
  silence(): void;
  /** Closes every connection. New ones work. */
  cut(): void;
  /** Closes every connection, and each new one as it arrives. */
  refuse(): void;
  /** Ends every fault, forgets those not yet met, and delivers what was held. */
  restore(): void;
  /** Counts the round trips that `work` makes: requests that follow one another with no reply between them count as one. */
  roundTrips(work: () => unknown): Promise<number>;
  /** Counts the connections that their clients have not closed. */
  clients(): number;
  /** Closes every connection and stops listening. */
  close(): Promise<void>;
}

interface Fault {
  readonly kind: "dropReply" | "dropRequest" | "silenceReply";
  readonly pattern: RegExp;
  readonly happened: () => void;
}

const defaultPorts: Record<string, number> = { "postgres:": 5432, "postgresql:": 5432, "mysql:": 3306, "redis:": 6379 };

/** Starts a proxy in front of the server at a URL. */
export async function startProxy(serverUrl: string): Promise<FaultProxy> {
  const url = new URL(serverUrl);
  const target = { host: url.hostname.replace(/^\[|\]$/g, ""), port: Number(url.port || defaultPorts[url.protocol]) };
  const links = new Set<Link>();
  const faults: Fault[] = [];
  let mode: "open" | "silent" | "refusing" = "open";
  let roundTrips = 0;
  let clients = 0;

  const takeFault = (request: Buffer) => {
    const index = faults.findIndex(({ pattern }) => request.toString("latin1").search(pattern) >= 0);
    return index < 0 ? undefined : faults.splice(index, 1)[0];
  };
  const arm = (kind: Fault["kind"]) => (pattern: RegExp) =>
    new Promise<void>((happened) => faults.push({ kind, pattern, happened }));
  const cut = () => links.forEach((link) => link.cut());

  const listener = net.createServer({ noDelay: true, allowHalfOpen: true }, (client) => {
    if (mode === "refusing") return void client.destroy();
    const server = net.connect({ ...target, noDelay: true, allowHalfOpen: true });
    const link: Link = join(client, server, takeFault, () => links.delete(link));
    links.add(link);
    onRoundTrip(client, server, () => roundTrips++);
    clients++;
    void Promise.race(["end", "close"].map((event) => once(client, event).catch(() => {}))).then(() => clients--);
    if (mode === "silent") link.hold();
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  // A TCP listener's address is never a path.
  url.host = `127.0.0.1:${(listener.address() as net.AddressInfo).port}`;

  return {
    url: url.href,
    dropReply: arm("dropReply"),
    dropRequest: arm("dropRequest"),
    silenceReply: arm("silenceReply"),
    cut,
    silence() {
      mode = "silent";
      links.forEach((link) => link.hold());
    },
    refuse() {
      mode = "refusing";
      cut();
    },
    restore() {
      mode = "open";
      faults.length = 0;
      links.forEach((link) => link.release());
    },
    async roundTrips(work) {
      const before = roundTrips;
      await work();
      return roundTrips - before;
    },
    clients: () => clients,
    async close() {
      cut();
      await new Promise((closed) => listener.close(closed));
    },
  };
}

/** Calls `count` for each request that is the first since a reply. */
function onRoundTrip(client: net.Socket, server: net.Socket, count: () => void): void {
  let answered = true;
  server.on("data", () => (answered = true));
  client.on("data", () => {
    if (answered) count();
    answered = false;
  });
}

interface Link {
  hold(): void;
  release(): void;
  cut(): void;
}

function join(
  client: net.Socket,
  server: net.Socket,
  takeFault: (request: Buffer) => Fault | undefined,
  onClose: () => void,
): Link {
  let held: (() => void)[] | undefined;
  let awaitingReply: Fault | undefined;

  const pass = (delivery: () => void) => (held ? held.push(delivery) : delivery());
  const link: Link = {
    hold: () => void (held ??= []),
    release() {
      const deliveries = held ?? [];
      held = awaitingReply = undefined;
      deliveries.forEach(pass);
    },
    cut() {
      client.destroy();
      server.destroy();
    },
  };

  const deliverRequest = (request: Buffer) => {
    const fault = awaitingReply ? undefined : takeFault(request);
    if (fault?.kind === "dropRequest") {
      link.cut();
      return fault.happened();
    }
    server.write(request);
    awaitingReply ??= fault;
    if (fault?.kind === "silenceReply") link.hold();
  };
  client.on("data", (request: Buffer) => pass(() => deliverRequest(request)));
  server.on("data", (reply: Buffer) => {
    if (awaitingReply?.kind === "dropReply") link.cut();
    else pass(() => client.write(reply));
    awaitingReply?.happened();
    awaitingReply = undefined;
  });

  for (const [from, to] of [
    [client, server],
    [server, client],
  ] as const) {
    from.on("end", () => pass(() => to.end()));
    from.on("error", () => pass(link.cut));
    from.on("close", () => to.destroyed && onClose());
  }
  return link;
}

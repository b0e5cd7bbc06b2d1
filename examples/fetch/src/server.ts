import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { setImmediate, setTimeout } from "node:timers/promises";

/** How the server treats a request. `silent` sends nothing, and `stalled` stops halfway through the body. */
export type Behaviour = "healthy" | "malformed" | "silent" | "stalled" | 404 | 503;

/** A request as the server saw it. It is `dropped` if the client closed it before the answer was complete. */
export interface Visit {
  readonly id: number;
  state: "open" | "answered" | "dropped";
}

function flaky(id: number, attempt: number): Behaviour {
  if (id % 45 === 0) return 404;
  if (id === 77) return "malformed";
  if (id === 58 || (id % 19 === 0 && attempt === 1)) return 503;
  if (id % 31 === 0 && attempt === 1) return id % 2 ? "silent" : "stalled";
  return "healthy";
}

function answer(response: ServerResponse, id: number, behaviour: Behaviour): void {
  if (behaviour === "silent") return;
  if (typeof behaviour === "number") response.writeHead(behaviour).end();
  else if (behaviour === "stalled") response.write('{"id":');
  else response.end(JSON.stringify({ id, name: `Product ${id}`, cents: behaviour === "malformed" ? "free" : id * 100 }));
}

/** Starts a product server on a free loopback port. */
export async function startServer(behaviourOf = flaky, latency = 150) {
  const visits: Visit[] = [];
  const open = new Set<ServerResponse>();
  let mostAtOnce = 0;

  const server = createServer(async (request, response) => {
    const visit: Visit = { id: Number(request.url?.split("/").at(-1)), state: "open" };
    visits.push(visit);
    const attempt = visits.filter(({ id }) => id === visit.id).length;
    open.add(response);
    response.on("close", () => {
      open.delete(response);
      visit.state = response.writableEnded ? "answered" : "dropped";
    });

    // A hang-up and the request that takes its place can arrive together, and Node reports "close" some turns later.
    await setImmediate();
    mostAtOnce = Math.max(mostAtOnce, [...open].filter(({ socket }) => socket?.readable).length);

    await setTimeout(latency);
    answer(response, visit.id, behaviourOf(visit.id, attempt));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    // A server that listens on a port has an address of this form.
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    visits,
    mostAtOnce: () => mostAtOnce,
    async [Symbol.asyncDispose]() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}

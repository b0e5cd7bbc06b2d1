import { refuse } from "@mon/core";
import type { AmbientManager, DriverManager } from "../../transaction/manager.js";
import { withAmbient } from "../ambient/manager.js";
import { sourceOf } from "../ambient/overlay.js";
import { ownPlace } from "../ambient/own-place.js";
import { notYours } from "../sql/guard.js";
import { Session } from "../sql/session.js";
import { checkDriver, sessionManager } from "../sql/session-manager.js";
import { TextWatcher } from "../sql/text-watcher.js";
import { type MakeClient, PrismaConnection } from "./connection.js";
import type { Prisma, PrismaClientLike } from "./driver.js";
import { routed, type Way, wayInto, wayOf } from "./routed.js";

function checkClient(given: unknown): asserts given is Prisma {
  checkDriver("prismaManager to get a client of Prisma 7", given, "$transaction", "$extends", "_createPrismaPromise");
  const provider = (given as Prisma)._activeProvider;
  if (provider !== "postgresql") refuse('a client whose provider is "postgresql"', provider, "prismaManager");
}

function txClient(prisma: Prisma, way: Way): Prisma {
  return Object.assign(routed(prisma, way), { $disconnect: notYours("$disconnect") });
}

/** A transaction that another manager began has that one's extensions, and a step must not lose its own, such as a filter. */
function withExtensionsOf(prisma: Prisma): (client: Prisma) => Prisma {
  const made = new WeakMap<Prisma, Prisma>();
  return (client) => {
    const way = wayOf(client);
    if (!way || sourceOf(client) === prisma) return client;
    const own = made.get(client) ?? txClient(prisma, way);
    made.set(client, own);
    return own;
  };
}

function managerOf(prisma: Prisma): AmbientManager<Prisma> {
  const makeClient: MakeClient = (send, gate) => {
    const way: Way = { sender: () => send, place: () => ownPlace(plain, gate, (client) => wayOf(client) === way) };
    return txClient(prisma, way);
  };
  const plain: DriverManager<Prisma> = sessionManager<Prisma, Prisma>({
    // Clients that extend one client have one pool.
    identity: prisma._originalClient,
    open: (options) => new Session(options, new PrismaConnection(prisma, options, makeClient), new TextWatcher({ canDie: true })),
    outside: () => prisma,
  });
  const manager = withAmbient(plain, {
    dialect: "postgres",
    execute: (client, sql) => routed(prisma._originalClient, wayOf(client) as Way).$executeRawUnsafe(sql),
    ambient: (route) =>
      routed(prisma, {
        sender() {
          const place = route();
          return place && wayInto(place).sender();
        },
        place: route,
      }),
  });
  const ownClient = withExtensionsOf(prisma);
  const current = Object.getOwnPropertyDescriptor(manager, "client");
  return Object.defineProperties(manager, {
    ownClient: { value: ownClient, enumerable: true },
    client: { get: () => ownClient(current?.get?.call(manager) as Prisma), enumerable: true },
  });
}

/**
 * Makes a manager that runs each transaction in an interactive one of Prisma's, without Prisma's time limits. `tx.client` and
 * `ambient` have the client's extensions.
 *
 * @example
 * const manager = prismaManager(new PrismaClient({ adapter }));
 * await Transactional.run(manager, (tx) => tx.client.item.deleteMany({ where: { cart: id } }));
 */
export function prismaManager<Client extends PrismaClientLike>(given: Client): AmbientManager<Client> {
  const prisma: unknown = sourceOf(given);
  checkClient(prisma);
  // Each client has the models and extensions of the user's own.
  return managerOf(prisma) as unknown as AmbientManager<Client>;
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { toolPath } from "../../support/tools.js";
import { writeFiles } from "../scratch/files.js";
import { type Environment, userEnvironment } from "../scratch/shell.js";

export interface Registry {
  readonly url: string;
  /** Makes this the only registry that npm, pnpm and changesets know. */
  readonly environment: Environment;
  stop(): Promise<unknown>;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Starts an empty Verdaccio on loopback. It has no uplink, so nothing that it is asked goes further. */
export async function startRegistry(folder: string): Promise<Registry> {
  const address = `127.0.0.1:${await freePort()}`;
  const url = `http://${address}/`;
  writeFiles(folder, {
    // JSON is YAML.
    "config.yaml": {
      storage: "storage",
      uplinks: {},
      packages: { "**": { access: "$all", publish: "$all" } },
      web: { enable: false },
      log: { type: "stdout", level: "error" },
    },
    // npm does not publish without a token, though this registry asks for none.
    npmrc: `registry=${url}\n@mon:registry=${url}\n//${address}/:_authToken=unused\nnoproxy=127.0.0.1\n`,
  });
  const server = spawn(process.execPath, [toolPath("verdaccio"), "--config", "config.yaml", "--listen", address], {
    cwd: folder,
    env: userEnvironment,
    stdio: ["ignore", "ignore", "inherit"],
  });
  const exited = once(server, "exit");
  process.once("exit", () => server.kill("SIGKILL"));

  while (!(await fetch(`${url}-/ping`).catch(() => undefined))?.ok) {
    if (server.exitCode !== null || server.signalCode) throw new Error("Verdaccio ended before it answered");
    await setTimeout(100);
  }
  return {
    url,
    environment: {
      npm_config_registry: url,
      npm_config_userconfig: path.join(folder, "npmrc"),
      // A cache from an earlier run on this port would hold other packages of the same names and versions.
      npm_config_cache: path.join(folder, "npm-cache"),
      npm_config_cache_dir: path.join(folder, "pnpm-cache"),
    },
    stop: () => (server.kill("SIGKILL"), exited),
  };
}

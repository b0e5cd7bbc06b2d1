import { randomBytes } from "node:crypto";
import { once } from "node:events";
import net from "node:net";
import { pipeline } from "node:stream";
import tls from "node:tls";

const sslRequest = Buffer.from("0000000804d2162f", "hex");

/** Puts TLS in front of PostgreSQL, and drops any client that does not ask for it. A shared key spares it a certificate. */
export async function startTlsFront(serverUrl: string) {
  const url = new URL(serverUrl);
  const upstream = { host: url.hostname, port: Number(url.port || 5432) };
  const psk = randomBytes(32);
  const cipher = { ciphers: "PSK-AES128-GCM-SHA256", maxVersion: "TLSv1.2" } as const;
  const secure = tls.createServer({ ...cipher, pskCallback: () => psk }, (client) =>
    pipeline(client, net.connect(upstream), client, () => {}),
  );
  const listener = net.createServer((socket) => {
    socket.on("error", () => {});
    socket.once("data", (request: Buffer) => {
      if (!request.equals(sslRequest)) return socket.destroy();
      socket.write("S");
      secure.emit("connection", socket);
    });
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  // A TCP listener's address is never a path.
  url.host = `127.0.0.1:${(listener.address() as net.AddressInfo).port}`;
  const ssl = { ...cipher, pskCallback: () => ({ psk, identity: "mon" }), checkServerIdentity: () => undefined };
  return { connectionString: url.href, ssl, close: () => listener.close() };
}

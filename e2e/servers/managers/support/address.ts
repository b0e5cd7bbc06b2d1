/** Spells out the address in a server's URL. A driver fills a missing part in with its default, which is no server of the tests'. */
export function addressOf(url: string | undefined) {
  const { hostname, port, username, password, pathname } = new URL(url || "missing:");
  const parts = { host: hostname, port: Number(port), user: username, database: pathname.slice(1) };
  const missing = Object.entries(parts).flatMap(([name, value]) => (value ? [] : [name]));
  if (missing.length > 0)
    throw new Error(`The server's URL has no ${missing.join(", ")}. Run this test with \`pnpm test:servers\`.`);
  return { ...parts, password: decodeURIComponent(password) };
}

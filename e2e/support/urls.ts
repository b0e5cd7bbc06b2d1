/** Gives the URL of a server that `pnpm test:servers` provides. Without one, a driver would fall back on its default port. */
export function serverUrl(
  variable: "POSTGRES_URL" | "MYSQL_URL" | "REDIS_URL" | `PGBOUNCER_${"TRANSACTION" | "SESSION"}_URL`,
): string {
  const url = process.env[variable];
  if (!url) throw new Error(`${variable} is not set. Run this test with \`pnpm test:servers\`.`);
  return url;
}

import { Redis } from "ioredis";
import mysql from "mysql2/promise";
import pg from "pg";
import { afterAll, afterEach, beforeEach, describe, expect, it } from "vitest";
import { type FaultProxy, startProxy } from "../../support/proxy.js";
import { serverUrl } from "../../support/urls.js";

interface Session {
  /** Sends a request that holds the word "marker" and leaves a mark on the server. */
  mark(): Promise<unknown>;
  marks(): Promise<number>;
  reset(): Promise<unknown>;
  drop(): Promise<unknown>;
  close(): unknown;
}

const ignore = () => undefined;

function sqlSession(query: (sql: string) => Promise<unknown>, close: () => unknown): Session {
  return {
    mark: () => query("INSERT INTO proxy_marks VALUES ('marker')"),
    // Both drivers give an array of rows for a SELECT.
    marks: async () => ((await query("SELECT * FROM proxy_marks")) as unknown[]).length,
    reset: () => query("CREATE TABLE IF NOT EXISTS proxy_marks (word TEXT)").then(() => query("DELETE FROM proxy_marks")),
    drop: () => query("DROP TABLE proxy_marks"),
    close,
  };
}

async function postgresSession(url: string): Promise<Session> {
  const client = new pg.Client(url).on("error", ignore);
  await client.connect();
  return sqlSession(
    async (sql) => (await client.query(sql)).rows,
    () => void client.end(),
  );
}

async function mysqlSession(url: string): Promise<Session> {
  const connection = await mysql.createConnection(url);
  connection.on("error", ignore);
  return sqlSession(
    async (sql) => (await connection.query(sql))[0],
    () => connection.destroy(),
  );
}

async function redisSession(url: string): Promise<Session> {
  const client = new Redis(url, { lazyConnect: true, retryStrategy: () => null }).on("error", ignore);
  await client.connect();
  const drop = () => client.del("proxy_marks");
  return {
    mark: () => client.rpush("proxy_marks", "marker"),
    marks: () => client.llen("proxy_marks"),
    reset: drop,
    drop,
    close: () => client.disconnect(),
  };
}

describe.each([
  ["PostgreSQL", serverUrl("POSTGRES_URL"), postgresSession],
  ["MariaDB", serverUrl("MYSQL_URL"), mysqlSession],
  ["Redis", serverUrl("REDIS_URL"), redisSession],
])("the proxy in front of %s", (_name, url, connect) => {
  let proxy: FaultProxy;
  let direct: Session;
  let proxied: Session;
  const marksOverNewConnection = async () => {
    const session = await connect(proxy.url);
    return session.marks().finally(session.close);
  };

  beforeEach(async () => {
    proxy = await startProxy(url);
    [direct, proxied] = await Promise.all([connect(url), connect(proxy.url)]);
    await direct.reset();
  });
  afterEach(async () => {
    proxied.close();
    direct.close();
    await proxy.close();
  });
  afterAll(async () => {
    const session = await connect(url);
    await session.drop().finally(session.close);
  });

  it("passes requests that match no pattern", async () => {
    void proxy.dropReply(/something else/);
    await proxied.mark();

    expect(await proxied.marks()).toBe(1);
  });

  it("drops the reply to a request that the server has carried out, once", async () => {
    const dropped = proxy.dropReply(/marker/);

    await expect(proxied.mark()).rejects.toThrow();
    await dropped;
    expect(await direct.marks()).toBe(1);

    const next = await connect(proxy.url);
    await next.mark().finally(next.close);
    expect(await direct.marks()).toBe(2);
  });

  it("drops a request before the server gets it", async () => {
    const dropped = proxy.dropRequest(/marker/);

    await expect(proxied.mark()).rejects.toThrow();
    await dropped;
    expect(await direct.marks()).toBe(0);
  });

  it("holds a reply until it is restored, while other connections work", async () => {
    let answered = false;
    const silenced = proxy.silenceReply(/marker/);
    const marking = proxied.mark().then(() => (answered = true));
    await silenced;

    expect(await marksOverNewConnection()).toBe(1);
    expect(answered).toBe(false);
    proxy.restore();
    expect(await marking).toBe(true);
  });

  it("holds requests and new connections while it is silent", async () => {
    const answers: string[] = [];
    proxy.silence();
    const pending = [proxied.mark().then(() => answers.push("old")), marksOverNewConnection().then(() => answers.push("new"))];

    for (let roundTrip = 0; roundTrip < 20; roundTrip++) expect(await direct.marks()).toBe(0);
    expect(answers).toEqual([]);
    proxy.restore();
    await Promise.all(pending);
    expect(await direct.marks()).toBe(1);
  });

  it("cuts every connection and accepts new ones", async () => {
    proxy.cut();

    await expect(proxied.mark()).rejects.toThrow();
    expect(await marksOverNewConnection()).toBe(0);
  });

  it("refuses connections until it is restored", async () => {
    proxy.refuse();

    await expect(proxied.mark()).rejects.toThrow();
    await expect(connect(proxy.url)).rejects.toThrow();
    proxy.restore();
    expect(await marksOverNewConnection()).toBe(0);
  });
});

import fs from "node:fs";

/** @typedef {[program: string, ...args: string[]]} Command */
/** @typedef {{ folder: string, password: string, upstream: string }} Settings `upstream` is the URL of the server behind this one, if any. */

/**
 * @typedef {object} Recipe
 * @property {string} variable The environment variable that holds the server's URL.
 * @property {string} [behind] The name of the server that it stands in front of.
 * @property {string[]} programs
 * @property {string} install How to get the programs.
 * @property {(settings: Settings) => Record<string, string>} files
 * @property {(settings: Settings) => Command} [prepare]
 * @property {(settings: Settings & { port: number }) => Command} serve
 * @property {RegExp} ready What its log says once it listens.
 * @property {NodeJS.Signals} stopSignal
 * @property {(settings: Settings & { port: number }) => string} url
 */

/**
 * PgBouncer in one of its modes, in front of the PostgreSQL at `upstream`.
 *
 * @param {string} mode
 * @returns {Recipe}
 */
export const pgbouncer = (mode) => ({
  variable: `PGBOUNCER_${mode.toUpperCase()}_URL`,
  behind: "postgres",
  programs: ["pgbouncer"],
  install: "`apt-get install pgbouncer` or `brew install pgbouncer`",
  files({ upstream }) {
    const { username, password } = new URL(upstream);
    return { users: `"${decodeURIComponent(username)}" "${decodeURIComponent(password)}"\n` };
  },
  serve({ folder, port, upstream }) {
    const server = new URL(upstream);
    // It takes its port from a file only.
    const settings = [
      ...["[databases]", `* = host=${server.hostname} port=${server.port || 5432}`],
      ...["[pgbouncer]", "listen_addr = 127.0.0.1", `listen_port = ${port}`, "unix_socket_dir ="],
      ...["auth_type = plain", `auth_file = ${folder}/users`, `pool_mode = ${mode}`],
      ...["default_pool_size = 60", "max_client_conn = 300", "log_connections = 0", "log_disconnections = 0"],
    ];
    fs.writeFileSync(`${folder}/pgbouncer.ini`, settings.join("\n"));
    return ["pgbouncer", `${folder}/pgbouncer.ini`];
  },
  ready: /process up/,
  stopSignal: "SIGKILL",
  url: ({ port, upstream }) => Object.assign(new URL(upstream), { host: `127.0.0.1:${port}`, search: "" }).href,
});

/**
 * How each server is made in an empty folder and run. The data is thrown away, so nothing is synced to disk.
 * Other users of the machine can reach a loopback port, so each run has a password of its own.
 *
 * @type {Record<string, Recipe>}
 */
export const recipes = {
  postgres: {
    variable: "POSTGRES_URL",
    programs: ["initdb", "postgres"],
    install: "`apt-get install postgresql` or `brew install postgresql`",
    files: ({ password }) => ({ password }),
    prepare: ({ folder }) => [
      "initdb",
      ...[`--pgdata=${folder}/data`, "--username=mon", `--pwfile=${folder}/password`],
      ...["--auth=password", "--encoding=UTF8", "--no-locale", "--no-sync"],
    ],
    serve: ({ folder, port }) => [
      "postgres",
      ...["-D", `${folder}/data`, `--port=${port}`, "--listen_addresses=127.0.0.1", "--unix_socket_directories="],
      ...["--fsync=off", "--synchronous_commit=off", "--full_page_writes=off", "--jit=off"],
      ...["--deadlock_timeout=20ms", "--max_connections=300"],
    ],
    ready: /ready to accept connections/,
    // The immediate shutdown, in which the server still ends its backends and frees its shared memory.
    stopSignal: "SIGQUIT",
    url: ({ port, password }) => `postgres://mon:${password}@127.0.0.1:${port}/postgres`,
  },
  mysql: {
    variable: "MYSQL_URL",
    programs: ["mariadb-install-db", "mariadbd"],
    install: "`apt-get install mariadb-server` or `brew install mariadb`",
    files: ({ password }) => ({
      "init.sql": [
        "CREATE DATABASE IF NOT EXISTS mon CHARACTER SET utf8mb4;",
        `CREATE USER IF NOT EXISTS mon@'127.0.0.1' IDENTIFIED BY '${password}';`,
        "GRANT ALL ON *.* TO mon@'127.0.0.1' WITH GRANT OPTION;",
      ].join("\n"),
    }),
    prepare: ({ folder }) => ["mariadb-install-db", ...mariadbStorage(folder), "--skip-test-db"],
    serve: ({ folder, port }) => [
      "mariadbd",
      ...[...mariadbStorage(folder), `--port=${port}`, "--bind-address=127.0.0.1", `--socket=${folder}/socket`],
      ...[`--init-file=${folder}/init.sql`, "--max-connections=300", "--character-set-server=utf8mb4"],
      // Connections that the tests cut must not get the host blocked.
      "--max-connect-errors=4294967295",
    ],
    ready: /ready for connections/,
    stopSignal: "SIGKILL",
    url: ({ port, password }) => `mysql://mon:${password}@127.0.0.1:${port}/mon`,
  },
  redis: {
    variable: "REDIS_URL",
    programs: ["redis-server"],
    install: "`apt-get install redis-server` or `brew install redis`",
    files: ({ password }) => ({ "redis.conf": `bind 127.0.0.1\nsave ""\nappendonly no\nrequirepass ${password}\n` }),
    serve: ({ folder, port }) => ["redis-server", `${folder}/redis.conf`, "--port", `${port}`],
    ready: /Ready to accept connections/,
    stopSignal: "SIGKILL",
    url: ({ port, password }) => `redis://:${password}@127.0.0.1:${port}`,
  },
  "pgbouncer-transaction": pgbouncer("transaction"),
  "pgbouncer-session": pgbouncer("session"),
};

/** @param {string} folder */
const mariadbStorage = (folder) => [
  ...["--no-defaults", `--datadir=${folder}/data`, `--tmpdir=${folder}`, "--skip-name-resolve", "--debug-no-sync"],
  ...[
    "--innodb-flush-log-at-trx-commit=0",
    "--innodb-doublewrite=0",
    "--innodb-flush-method=nosync",
    "--innodb-log-file-size=16M",
  ],
];

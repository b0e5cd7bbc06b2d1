const limits = { texts: 500, length: 2_000 };

/** Remembers what `readAnew` finds in a text, as most programs send the same few short ones again and again. */
export function cached<T extends object | null>(readAnew: (sql: string) => T): (sql: string) => T {
  const cache = new Map<string, T>();
  return (sql) => {
    if (sql.length > limits.length) return readAnew(sql);
    let found = cache.get(sql);
    if (found === undefined) {
      if (cache.size >= limits.texts) cache.clear();
      cache.set(sql, (found = readAnew(sql)));
    }
    return found;
  };
}

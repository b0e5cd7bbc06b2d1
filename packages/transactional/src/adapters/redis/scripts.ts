// The keys and what they hold are a stored format, which processes on different releases share:
//   KEYS[1]  the lock: a string, the random id of its holder
//   KEYS[2]  its record: a hash of the last `token` given, and the range `since`..`released` of tokens that were given back in turn
// ARGV is the holder's id, the lease in milliseconds and, once it is known, the token. Each script may arrive twice.

/** Ends the key of every record, and so may end no lock's name. */
export const recordSuffix = "}:mon-lock";

/** Gives what follows a lock's key in the key of its record. The braces put both in one slot of a cluster. */
export const recordPart = (key: string): string => `:{${key}${recordSuffix}`;

// The record stays until the server's clock has passed its token, so tokens grow even if that clock is set back.
const prelude = `local holder = redis.call('GET', KEYS[1])
local record = redis.call('HMGET', KEYS[2], 'token', 'since', 'released')
local token, since, released = tonumber(record[1]), tonumber(record[2]), tonumber(record[3])
local time = redis.call('TIME')
local now = time[1] * 1000000 + time[2]
local function digits(number) return string.format('%.0f', number) end
local function keepRecord()
  local life = ARGV[2] + math.max(0, (token or now) - now) / 1000
  if redis.call('PTTL', KEYS[2]) < life then redis.call('PEXPIRE', KEYS[2], digits(life)) end
end
`;

/** Gives the token, or 0 if someone else holds the lock. Microseconds since 1970 are safe integers until the year 2255. */
export const acquire = /* @__PURE__ */ prelude.concat(`-- mon:acquire
if holder and holder ~= ARGV[1] then return 0 end
if holder and token then return token end
local unbroken = since and token == released
token = math.max(now, (token or 0) + 1)
redis.call('HSET', KEYS[2], 'token', digits(token), 'since', digits(unbroken and since or token))
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
keepRecord()
return token`);

/** Gives 1, or 0 if the lock is no longer this holder's. */
export const renew = /* @__PURE__ */ prelude.concat(`-- mon:renew
if holder ~= ARGV[1] then return 0 end
redis.call('PEXPIRE', KEYS[1], ARGV[2])
keepRecord()
return 1`);

/** Gives 1 if this holder has given the lock back, now or by an earlier copy of this request, and 0 if it had lost it. */
export const release = /* @__PURE__ */ prelude.concat(`-- mon:release
if holder ~= ARGV[1] then
  local own = tonumber(ARGV[3])
  return own and since and released and since <= own and own <= released and 1 or 0
end
redis.call('DEL', KEYS[1])
if token then redis.call('HSET', KEYS[2], 'released', digits(token)) end
keepRecord()
return 1`);

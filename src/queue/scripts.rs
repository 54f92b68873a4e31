//! The steps that must happen inside Redis, so that no other worker comes between their reads and their writes.

use std::sync::LazyLock;

use redis::Script;

/// Notes that a worker is starting on a file. Answers how many others started on it and never finished, or -1 if it
/// has its result.
pub(super) static BEGIN: LazyLock<Script> = LazyLock::new(|| {
    Script::new(
        "if redis.call('HEXISTS', KEYS[1], ARGV[1]) == 1 then return -1 end
         local before = redis.call('HGET', KEYS[2], ARGV[1]) or ''
         local own, others = ARGV[2] .. ' ', 0
         for name in string.gmatch(before, '%S+ ') do if name ~= own then others = others + 1 end end
         if not string.find(before, own, 1, true) then redis.call('HSET', KEYS[2], ARGV[1], before .. own) end
         return others",
    )
});

/// Records a result with the last part of its rows, unless there is one already or an earlier part has been lost.
pub(super) static RECORD: LazyLock<Script> = LazyLock::new(|| {
    Script::new(
        "if redis.call('HEXISTS', KEYS[1], ARGV[1]) == 1 then return end
         for part = 1, ARGV[4] - 1 do if redis.call('HEXISTS', KEYS[2], ARGV[3] .. part) == 0 then return end end
         redis.call('HSET', KEYS[2], ARGV[3] .. ARGV[4], ARGV[5])
         redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
         redis.call('HDEL', KEYS[3], ARGV[1])",
    )
});

/// Acknowledges a batch only if every file in it has its result. A restart of Redis can lose the latest writes.
pub(super) static ACKNOWLEDGE: LazyLock<Script> = LazyLock::new(|| {
    Script::new(
        "for file = 3, #ARGV do if redis.call('HEXISTS', KEYS[2], ARGV[file]) == 0 then return 0 end end
         redis.call('XACK', KEYS[1], ARGV[1], ARGV[2])
         redis.call('XDEL', KEYS[1], ARGV[2])
         return 1",
    )
});

/// Renews the lease on every batch that a worker holds, by claiming each again.
pub(super) static RENEW: LazyLock<Script> = LazyLock::new(|| {
    Script::new(
        "for _, held in ipairs(redis.call('XPENDING', KEYS[1], ARGV[1], '-', '+', 10000, ARGV[2])) do
             for own = 3, #ARGV do
                 if held[1] == ARGV[own] then redis.call('XCLAIM', KEYS[1], ARGV[1], ARGV[2], 0, held[1], 'JUSTID') end
             end
         end",
    )
});

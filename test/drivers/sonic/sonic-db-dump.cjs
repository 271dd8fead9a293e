// Stands in for `sonic-db-dump -n DATABASE -k PATTERN`. Like the original it asks Redis for the keys that match,
// then for each key's type, time to live and fields.
const { execFileSync } = require('node:child_process');

const NUMBERS = { APPL_DB: 0, ASIC_DB: 1, COUNTERS_DB: 2, CONFIG_DB: 4, STATE_DB: 6 };
const option = (name) => process.argv[process.argv.indexOf(name) + 1];

function redis(commands) {
  const args = ['-s', process.env.REDIS_SOCKET, '-n', NUMBERS[option('-n')], '--json'];
  const input = commands.map((words) => `${words.map((word) => JSON.stringify(word)).join(' ')}\n`).join('');
  return execFileSync('redis-cli', args, { input, encoding: 'utf8' }).split('\n').slice(0, -1).map(JSON.parse);
}

const [keys] = redis([['KEYS', option('-k')]]);
const answers = redis(keys.flatMap((key) => ['TYPE', 'PTTL', 'HGETALL'].map((verb) => [verb, key])));
const entries = keys.map((key, at) => {
  const [type, ttlMs, value] = answers.slice(at * 3);
  return [key, { type, value, ttl: ttlMs / 1000, expireat: (Date.now() + ttlMs) / 1000 }];
});
process.stdout.write(JSON.stringify(Object.fromEntries(entries)));

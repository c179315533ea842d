// Whatever all runs agree on stays checked.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { compare, learn, record } from 'vitest-golden/core'

const at = new Date('2031-05-06T09:48:09Z')
const text = (lines) => `${lines.replaceAll('⏎', '\n')}\n`
const learnt = (runs) => learn(runs.map((run) => ({ text: text(run), at })))
const object = (name, ok) => `  {⏎    "name": "${name}",⏎    "ok": ${ok}⏎  }`
const array = (...items) => `[⏎${items.join(',⏎')}⏎]`
const [DB, MAIL, QUEUE] = [object('db', true), object('mail', false), object('queue', true)]

test.each([
  {
    what: 'records',
    runs: ['ann:⏎  role: admin⏎bob:⏎  role: guest', 'bob:⏎  role: guest⏎ann:⏎  role: admin'],
    golden: '<< @unordered >>⏎ann:⏎  role: admin⏎<< @and >>⏎bob:⏎  role: guest⏎<< @end >>',
    rejects: ['ann:⏎  role: guest⏎bob:⏎  role: admin'],
  },
  {
    what: 'records that only a word marks',
    runs: [
      'I user ann⏎I role admin⏎I user bob⏎I role guest⏎I bye',
      'I user bob⏎I role guest⏎I user ann⏎I role admin⏎I bye',
    ],
    rejects: [
      'I user ann⏎I role guest⏎I user bob⏎I role admin⏎I bye',
      'I bye⏎I user ann⏎I role admin⏎I user bob⏎I role guest',
    ],
  },
  {
    what: 'paragraphs',
    runs: ['a⏎one⏎⏎b⏎two⏎⏎end', 'b⏎two⏎⏎a⏎one⏎⏎end'],
    golden: '<< @unordered >>⏎a⏎one⏎⏎<< @and >>⏎b⏎two⏎⏎<< @end >>⏎end',
  },
  {
    what: 'an array of objects, one of which kept its place',
    runs: [array(DB, MAIL, QUEUE), array(MAIL, DB, QUEUE)],
    accepts: [array(QUEUE, MAIL, DB)],
    rejects: [array(object('db', false), object('mail', true), QUEUE), array(DB, MAIL)],
  },
  {
    what: "an object's keys",
    runs: ['{⏎  "a": 1,⏎  "bee": "x",⏎  "c": [2]⏎}', '{⏎  "bee": "x",⏎  "a": 1,⏎  "c": [2]⏎}'],
    accepts: ['{⏎  "c": [2],⏎  "bee": "x",⏎  "a": 1⏎}'],
    rejects: ['{⏎  "a": 2,⏎  "bee": "x",⏎  "c": [1]⏎}'],
  },
  {
    what: 'a list of numbers',
    runs: ['[10,⏎20,⏎30]', '[20,⏎10,⏎30]'],
    accepts: ['[30,⏎10,⏎20]'],
    rejects: ['[10,⏎20,⏎40]', '[10,⏎10,⏎30]'],
  },
  {
    what: 'only the counter',
    runs: [
      '[1/2] shard 1: 100 rows⏎[2/2] shard 2: 200 rows',
      '[1/2] shard 2: 200 rows⏎[2/2] shard 1: 100 rows',
    ],
    golden: '<< @unordered >>⏎[<< :int >>/2] shard 1: 100 rows⏎[<< :int >>/2] shard 2: 200 rows⏎<< @end >>',
  },
  {
    what: 'a counter that one line has kept by chance',
    runs: ['1. built a⏎2. built b⏎3. built c', '1. built b⏎2. built a⏎3. built c'],
    accepts: ['1. built c⏎2. built a⏎3. built b'],
  },
  {
    what: 'the place of a step that never moved',
    runs: ['run migrate⏎run api⏎run web⏎run cleanup', 'run migrate⏎run web⏎run api⏎run cleanup'],
    golden: 'run migrate⏎<< @unordered >>⏎run api⏎run web⏎<< @end >>⏎run cleanup',
  },
  {
    what: 'settings',
    runs: [
      'poll: 5ms⏎cook time: 45 min⏎duration: 300ms⏎due 2031-05-07⏎took 7ms',
      'poll: 5ms⏎cook time: 45 min⏎duration: 300ms⏎due 2031-05-07⏎took 9ms',
    ],
    rejects: [
      'poll: 5ms⏎cook time: 4 min⏎duration: 300ms⏎due 2031-05-07⏎took 7ms',
      'poll: 5h⏎cook time: 45 min⏎duration: 300ms⏎due 2031-05-07⏎took 7ms',
    ],
  },
  {
    what: 'a speed, and a port',
    runs: ['11.8 GB/s on port 41234', '12.6 GB/s on port 38871'],
    golden: '<< :number >> GB/s on port << :int(5) >>',
  },
  {
    what: 'the pid in lines that repeat',
    runs: ['pid 4711 try 1⏎pid 4711 ok', 'pid 815 try 1⏎pid 815 try 2⏎pid 815 ok'],
    rejects: ['pid 815 try 1⏎pid 0 try 2⏎pid 815 ok'],
  },
  {
    what: 'a list of objects with ids',
    runs: [
      '[{"n":"a","id":"d7a2c4a6"},⏎{"n":"b","id":"2b3db056"}]',
      '[{"n":"b","id":"01603a21"},⏎{"n":"a","id":"9c0d11fe"}]',
    ],
    accepts: ['[{"n":"a","id":"aaaa1111"},⏎{"n":"b","id":"bbbb2222"}]'],
  },
  {
    what: 'tasks',
    runs: ['a test⏎b test⏎a publish⏎b publish', 'b test⏎b publish⏎a test⏎a publish'],
    golden: '<< @interleaved >>⏎a test⏎a publish⏎<< @and >>⏎b test⏎b publish⏎<< @end >>',
  },
  {
    what: 'that no task goes on before all have ended a step',
    runs: ['built a⏎built b⏎sent a⏎sent b', 'built b⏎built a⏎sent b⏎sent a'],
    rejects: ['built a⏎sent a⏎built b⏎sent b'],
  },
  {
    what: 'no tasks from log levels',
    runs: [
      '[INFO] start⏎[DEBUG] config⏎[INFO] db up⏎[DEBUG] cache warm⏎[INFO] bye',
      '[INFO] start⏎[DEBUG] config⏎[DEBUG] cache warm⏎[INFO] db up⏎[INFO] bye',
    ],
    rejects: ['[DEBUG] config⏎[INFO] start⏎[INFO] db up⏎[DEBUG] cache warm⏎[INFO] bye'],
  },
  {
    what: 'the length of an id',
    runs: ['order Cm7odcUL9x_Q', 'order b7YwLq-2kXpA'],
    golden: 'order << :id(12) >>',
  },
  {
    what: 'an id as long as an error',
    runs: ['pod x7k2p', 'pod 9bq4z'],
    accepts: ['pod zzqwk'],
    rejects: ['pod error'],
  },
  {
    what: 'an id of varying length',
    runs: ['id k3j9x0q2mb', 'id 8zp1w7c4nvd'],
    accepts: ['id 0a9s8d7f6'],
    rejects: ['id error', 'id undefined'],
  },
  {
    what: 'the length of a hash',
    runs: ['md5 3fa2c91b07de81c0aa4e52f7d2907b6c', 'md5 81c0aa4e52f7d2907b6c3fa2c91b07de'],
    golden: 'md5 << :hex(32) >>',
  },
  {
    what: 'a unit',
    runs: ['1404 B at 0x7f12f5ec', '1398 B at 0x7f249ad4'],
    golden: '<< :int >> B at 0x<< :hex(8) >>',
  },
  { what: 'seconds', runs: ['at 1797738118', 'at 1797738125'], golden: 'at << :int(10) >>' },
  {
    what: 'a constant time',
    runs: ['p99 target 120ms⏎p99 was 87ms⏎sla 175ms', 'p99 target 120ms⏎p99 was 91ms⏎sla 175ms'],
    golden: 'p99 target 120ms⏎p99 was << :duration >>⏎sla 175ms',
  },
  { what: 'a sum of floats', runs: ['0.30000000000000004', '0.3'], golden: '<< :near(0.3) >>' },
  {
    what: 'base64',
    runs: [
      'W/"6e-uMSB/vuVdTsOzmnBejyrB2yuTNk" a2ah+LcSToyx9w==',
      'W/"6e-a2ah+LcSToyxwl/GMLsBNzLpua8" Zm9vYmFyYmF6cQ==',
    ],
    golden: 'W/"6e-<< :base64(27) >>" << :base64(16) >>',
  },
  {
    what: 'a token with dots',
    runs: [
      'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhbm4iLCJpYXQiOjE3OTc3MzgxMTh9.dBjftJeZ4CVP-mB92K27uhbU',
      'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhbm4iLCJpYXQiOjE3OTc3MzgxMjV9.Gfi_wPZ62gthiaCkRGJd-H1o',
    ],
    golden: 'eyJhbGciOiJIUzI1NiJ9.<< :base64(40) >>.<< :id(24) >>',
  },
  {
    what: 'bytes',
    runs: ['d8 92 a2 ef⏎3f:9a:1c', '10 27 c4 0b⏎21:30:e5'],
    accepts: ['00 aa 11 bb⏎ff:ee:dd'],
    rejects: ['00 aa 11⏎ff:ee:dd'],
  },
  {
    what: 'numbers glued to words',
    runs: ['0.03user 38788maxresident', '0.03user 38912maxresident'],
    golden: '<< :number >>user << :int >>maxresident',
  },
  {
    what: 'an optional ending',
    runs: ['✔ logs in⏎✔ logs out', '✔ logs in⏎✔ logs out (105ms)'],
    accepts: ['✔ logs in (99ms)⏎✔ logs out'],
    rejects: ['✔ logs in⏎✔ logs out (failed)'],
  },
  {
    what: 'a column of timings',
    runs: ['a.js  12ms⏎b.js  37ms⏎c.js  41ms', 'a.js  14ms⏎b.js  37ms⏎c.js  39ms'],
    accepts: ['a.js   9ms⏎b.js 140ms⏎c.js  39ms'],
  },
  {
    what: 'a pid on the right',
    runs: ['  PID CMD⏎ 4711 node', '  PID CMD⏎ 4720 node'],
    accepts: ['  PID CMD⏎  815 node', '  PID CMD⏎48150 node'],
  },
  {
    what: 'the padding of a time',
    runs: ['done     9:48 AM', 'done     9:48 AM'],
    accepts: ['done    11:41 PM'],
  },
  {
    what: 'tries',
    runs: ['go⏎try 1 failed⏎try 2 failed⏎up', 'go⏎try 1 failed⏎try 2 failed⏎try 3 failed⏎up'],
    golden: 'go⏎try 1 failed⏎<< @optional >> try << :int >> failed⏎up',
  },
])('learns $what', ({ runs, golden, accepts = [], rejects = [] }) => {
  const made = learnt(runs)
  if (golden) expect(made).toBe(text(golden))
  expect(
    [...runs, ...accepts, ...rejects].filter((output) => compare(made, text(output)).pass),
    made,
  ).toEqual([...runs, ...accepts])
})

test.each([
  ['an error in one run', ['a⏎b', 'a⏎ERROR write failed⏎b', 'a⏎b'], 'reads as an error or a warning'],
  [
    'records whose own lines move too',
    [
      'ann:⏎  role: admin⏎  team: a⏎bob:⏎  role: guest⏎  team: b',
      'bob:⏎  team: b⏎  role: guest⏎ann:⏎  team: a⏎  role: admin',
    ],
    'would still pass if these changed places between their records',
  ],
])('leaves %s unsettled, and says why', (_, runs, reason) => {
  expect(() => learnt(runs)).toThrow(reason)
})

test('a version is found after its v', () => {
  expect(record('tool v9.4.1, not v9.4.12', { vars: { version: '9.4.1' } })).toBe(
    'tool v<< version >>, not v9.4.12\n',
  )
})

test('requests get the same golden for any UUID', () => {
  const uuid = fc
    .tuple(fc.uuid(), fc.constantFrom('514d', '1e30', '200b', 'face'))
    .map(([id, group]) => `${id.slice(0, 9)}${group}${id.slice(13)}`)
  const runOf = (a, b, order) =>
    order.map((line) => [`${a} GET /a`, `${a} 200`, `${b} GET /b`, `${b} 404`][line]).join('⏎')
  const ids = fc.noBias(fc.array(uuid, { minLength: 6, maxLength: 6 }))
  fc.assert(
    fc.property(ids, ([a, b, c, d, e, f]) => {
      expect(learnt([runOf(a, b, [0, 2, 1, 3]), runOf(c, d, [2, 3, 0, 1]), runOf(e, f, [0, 2, 3, 1])])).toBe(
        text(
          '<< @interleaved >>⏎<< id:uuid >> GET /a⏎<< id:uuid >> 200⏎<< @and >>⏎<< id2:uuid >> GET /b⏎<< id2:uuid >> 404⏎<< @end >>',
        ),
      )
    }),
    { seed: 5, numRuns: 200 },
  )
})

test('a generated program gets a golden that accepts new runs, and rejects a change, a swap and a loss', () => {
  const NAMES = ['api', 'web', 'docs', 'cli', 'db']
  const STYLES = {
    records: ({ name, id, value }, step) => [`${name}:`, `  rows: ${value}`, `  job: ${id}`][step],
    tasks: ({ name, value }, step) => `[${name}] ${['fetch', `build ${value} files`, 'publish'][step]}`,
    requests: ({ name, id, value }, step) => `${id} ${[`GET /${name}`, `status ${value}`, 'closed'][step]}`,
    counted: ({ name, value }, _, place) => `[${place + 1}/9] shard ${name}: ${value} rows`,
  }
  const programs = fc.record({
    style: fc.constantFrom(...Object.keys(STYLES)),
    values: fc.uniqueArray(fc.integer({ min: 100, max: 999 }), { minLength: 2, maxLength: 5 }),
    steps: fc.integer({ min: 2, max: 3 }),
    isTimed: fc.boolean(),
    seed: fc.nat(),
  })
  fc.assert(
    fc.property(programs, ({ style, values, steps, isTimed, seed }) => {
      let drawn = seed
      const draw = (arbitrary) => fc.sample(arbitrary, { seed: drawn++, numRuns: 1, unbiased: true })[0]
      const shuffled = (items) => draw(fc.shuffledSubarray(items, { minLength: items.length }))
      const turnsOf = (order) => order.flatMap((unit) => Array(style === 'counted' ? 1 : steps).fill(unit))
      const units = [...values.keys()]
      const mixed = () =>
        style === 'tasks' || style === 'requests' ? shuffled(turnsOf(units)) : turnsOf(shuffled(units))
      const run = (turns, own = values) => {
        const all = own.map((value, unit) => ({ name: NAMES[unit], value, id: draw(fc.uuid()), step: 0 }))
        const time = () => (isTimed ? ` in ${draw(fc.integer({ min: 11, max: 999 }))}ms` : '')
        return [
          'start',
          ...turns.map((unit, place) => STYLES[style](all[unit], all[unit].step++, place) + time()),
          'end',
        ]
      }
      // The runs must show what can vary: each order of the units, and that tasks mix.
      const inTurn =
        style === 'tasks' || style === 'requests' ? Array(steps).fill(units).flat() : turnsOf(units)
      const golden = learn(
        [turnsOf(units.toReversed()), inTurn, mixed()].map((turns) => ({ text: run(turns).join('\n') })),
      )
      const passes = (lines) => compare(golden, lines.join('\n')).pass
      expect([run(mixed()), run(mixed())].map(passes), golden).toEqual([true, true])
      const whole = run(mixed())
      const bugs = [
        run(mixed(), values.with(0, 1000)),
        run(mixed(), values.with(0, values[1]).with(1, values[0])),
        whole.toSpliced(draw(fc.nat(whole.length - 1)), 1),
      ]
      expect(bugs.map(passes), golden).toEqual([false, false, false])
    }),
    { seed: 20, numRuns: Number(process.env.RUNS ?? 200) },
  )
})

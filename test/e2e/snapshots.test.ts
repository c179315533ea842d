// Tags in Vitest's own snapshots.
import { expect, test } from 'vitest'
import { config, project } from './project.js'

const file = (body) =>
  `import { describe, expect, test } from 'vitest'\nconst { WORD = 'one' } = process.env\n${body}\n`
const on = (test = {}, more = '') => config(test, `{ snapshots: true, ${more} }`)
const SNAP = '__snapshots__/a.test.js.snap'
const snap = (entries) =>
  `// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n${Object.entries(entries)
    .map(([key, text]) => `\nexports[\`${key}\`] = \`${text}\`;\n`)
    .join('')}`
const counts = ({ all }) =>
  /Snapshots +(.*(?:\n +\d+ \w+)*)/
    .exec(all)?.[1]
    .trim()
    .split(/\s*\n\s*/)

const ALL =
  file(`expect.addSnapshotSerializer({ test: (value) => value?.tag, serialize: ({ tag }) => '#' + tag + '  ' })
const say = () => WORD + ' ' + process.pid
const fail = () => { throw new Error(say()) }
test('five', async () => {
  expect(say()).toMatchSnapshot()
  expect({ at: new Date(), say: say() }).toMatchSnapshot({ at: expect.any(Date) }, 'hint')
  expect(fail).toThrowErrorMatchingSnapshot()
  expect([say(), { tag: 1 }]).toMatchInlineSnapshot(\`
    Array [
      "one << :int >>",
      #1  ,
    ]
  \`)
  expect(fail).toThrowErrorMatchingInlineSnapshot(\`[Error: one << :int >>]\`)
  await expect(say() + '  \\n').toMatchFileSnapshot('raw.txt')
})
test.each([1, 2])('row %i', async (row) => {
  await expect(Promise.resolve(WORD + ' ' + row)).resolves.toMatchInlineSnapshot(\`"one << :int >>"\`)
  await expect(Promise.reject(new Error(say()))).rejects.toThrowErrorMatchingSnapshot()
})
describe.concurrent('side', () => {
  for (const name of 'ab') test(name, async ({ expect }) => { await 0; expect.soft(name + say()).toMatchSnapshot() })
})
let tries = 0
test('retry', { retry: 1 }, () => { expect(say()).toMatchSnapshot(); expect(++tries).toBe(2) })`)
const STORED = {
  'a.test.js': ALL,
  'raw.txt': 'one << :int >>  \n',
  [SNAP]: snap({
    'five > hint 1': '\nObject {\n  "at": Any<Date>,\n  "say": "one << :int >>",\n}\n',
    'five 1': '"one << :int >>"',
    'five 2': '[Error: one << :int >>]',
    'retry 1': '"one << :int >>"',
    'row 1 2': '[Error: one << :int >>]',
    'row 2 2': '[Error: one << :int >>]',
    'side > a 1': '"aone << :int >>"',
    'side > b 1': '"bone << :int >>"',
  }),
}

test.for(['forks', 'threads', 'vmForks', 'vmThreads'])(
  'in %s, all five matchers check tags, and an update keeps them',
  async (pool) => {
    const app = project({
      ...STORED,
      'vitest.config.js': on({ pool, snapshotFormat: { printBasicPrototype: true } }),
    })
    const now = () => Object.keys(STORED).map(app.read)
    expect(await app.run([], { env: { CI: 'true' } })).toMatchObject({ failed: {}, exitCode: 0, passed: 6 })
    expect([counts(await app.run(['-u'])), now()]).toEqual([undefined, Object.values(STORED)])

    const env = { WORD: 'two' }
    const failing = await app.run([], { env })
    expect([failing.passed, counts(failing)[0]]).toEqual([0, '6 failed'])
    const update = await app.run(['-u'], { env })
    expect([update.failed, counts(update)]).toEqual([{}, ['13 updated']])
    expect(now()).toEqual(Object.values(STORED).map((text) => text.replaceAll('one <<', 'two <<')))
  },
)

test('a suite without tags gets the same bytes and counts with the option as without', async () => {
  const source = file(`test('a', async () => {
  expect('<<redacted>> \\x1b[31mred  \\n\\n').toMatchSnapshot()
  expect({ a: [new Map([[1, '\`\${x}\\\\']])] }).toMatchInlineSnapshot()
  expect('').toMatchSnapshot('empty')
  await expect('a\\r\\nb ').toMatchFileSnapshot('raw.txt')
  await expect([1]).toMatchFileSnapshot('value.txt')
})`)
  const results = []
  for (const settings of [config({}), on()]) {
    const app = project({
      'vitest.config.js': settings,
      'a.test.js': source,
      [SNAP]: snap({ 'gone 1': '1', 'a 1': '"old"' }),
    })
    const runs = [
      await app.run([], { env: { CI: 'true' } }),
      await app.run(['-u']),
      await app.run(['-u']),
      await app.run(),
    ]
    results.push([
      runs.map(counts),
      runs.map(({ exitCode }) => exitCode),
      ['a.test.js', SNAP, 'raw.txt', 'value.txt'].map(app.read),
    ])
  }
  expect(results[1]).toEqual(results[0])
  expect(results[0][1]).toEqual([1, 0, 0, 0])
})

test('a failure marks only what changed, at the lines of its file, and can be accepted', async () => {
  const app = project({
    'vitest.config.js': on(),
    'a.test.js': file(`test('file', () => expect({ pid: process.pid, word: 'two' }).toMatchSnapshot())
test('inline', () => expect({ pid: process.pid, word: 'two' }).toMatchInlineSnapshot(\`
  {
    "pid": << :int >>,
    "word": "one",
  }
\`))`),
    [SNAP]: snap({ 'file 1': '\n{\n  "pid": << :int >>,\n  "word": "one",\n}\n' }),
  })
  const { failed } = await app.run()
  const marked = (message) =>
    message.match(/^[-+] +\d.*|mismatched.*|To update.*/gm).map((row) => row.replace(/ +/g, ' '))
  expect(Object.values(failed).map(marked)).toEqual(
    [
      [SNAP, 6],
      ['a.test.js', 7],
    ].map(([name, line]) => [
      `mismatched, in ${name}`,
      `- ${line} | "word": "one",`,
      '+ 3 | "word": "two",',
      'To update it: npx vitest run a.test.js -u',
    ]),
  )
  expect((await app.cli(['accept'])).all).toMatch(/^Accepted .*snap > file 1\nAccepted a.test.js:4:\d+$/)
  expect(await app.run()).toMatchObject({ exitCode: 0, passed: 2 })
  expect(app.read(SNAP) + app.read('a.test.js')).toMatch(/(?:"pid": << :int >>,\s+"word": "two"[\s\S]*){2}/)
})

test('old output that reads as a tag passes with a warning, a malformed tag is an error, and -u mends both', async () => {
  const app = project({
    'vitest.config.js': on({}, "vars: { user: 'ada' }, mutable: ['duration']"),
    'a.test.js': file(`test('old', () => expect('a << ... >> b').toMatchSnapshot())
      test('bad', () => expect('pid 1\\npid 2').toMatchSnapshot())
      test('code', () => expect('<< process.exit(7) >>').toMatchSnapshot())
      test('new', () => expect('ada took 5ms').toMatchSnapshot())
      test('exact', () => expect('took 5ms').toMatchSnapshot())`),
    [SNAP]: snap({
      'bad 1': '\n"pid << :int >>\npid << :itn >>"\n',
      'code 1': '"<< process.exit(7) >>"',
      'exact 1': '"took 6ms"',
      'old 1': '"a << ... >> b"',
    }),
  })
  const { failed, all } = await app.run()
  expect(failed).toEqual({
    bad: expect.stringContaining(`${SNAP}:5: << :itn >>: unknown span`),
    exact: expect.stringContaining('mismatched'),
  })
  expect(all).toContain('the snapshot `old 1`: it holds output that reads as a tag')
  expect((await app.run(['-u'])).all).toContain('dropped << :itn >>')
  expect(app.read(SNAP)).toBe(
    snap({
      'bad 1': '\n"pid << :int >>\npid 2"\n',
      'code 1': '"<< process.exit(7) >>"',
      'exact 1': '"took << :duration >>"',
      'new 1': '"<< user >> took << :duration >>"',
      'old 1': '"a << "<<" >> ... >> b"',
    }),
  )
  expect(await app.run()).toMatchObject({ exitCode: 0, all: expect.not.stringContaining('Warning') })
})

test('under strict, a recording with a warning is refused, and its snapshot is not taken for obsolete', async () => {
  const before = snap({ 'a 1': '"old"' })
  const app = project({
    'vitest.config.js': on({}, 'strict: true'),
    'a.test.js': file("test('a', () => expect(new Date()).toMatchSnapshot())"),
    [SNAP]: before,
  })
  expect([(await app.run(['-u'])).failed.a, app.read(SNAP)]).toEqual([
    expect.stringMatching(/today's date .* Add mutable: \['datetime'\] to the plugin's options/),
    before,
  ])

  app.write('vitest.config.js', on({}, "strict: true, mutable: ['datetime']"))
  expect([(await app.run(['-u'])).exitCode, app.read(SNAP)]).toEqual([0, snap({ 'a 1': '<< :datetime >>' })])
})

test('learn mends the snapshots that vary, and touches no other', async () => {
  const source = file(`test('inline', () => {
  expect({ id: crypto.randomUUID(), name: 'ada' }).toMatchInlineSnapshot(\`
    {
      "id": "0",
      "name": "ada",
    }
  \`)
  expect('steady').toMatchInlineSnapshot('"steady"')
})
test('file', async () => {
  expect('pid ' + process.pid + ' \\nsame').toMatchSnapshot()
  await expect(new Date().toISOString()).toMatchFileSnapshot('raw.txt')
})
test('changed', () => expect('new').toMatchSnapshot())`)
  const others = { 'changed 1': '"old"', 'obsolete 1': '1' }
  const app = project({
    'vitest.config.js': on(),
    'a.test.js': source,
    'raw.txt': 'then',
    [SNAP]: snap({ ...others, 'file 1': '\n"pid 1 \nsame"\n' }),
  })
  const { all } = await app.cli(['learn'])
  expect(all).toMatch(
    /Proof.*\n\nWrote[\s\S]*Left as it was: .*snap > changed 1\n +It does not vary[\s\S]*3 written, 1 already fitting, 1 left/,
  )
  expect(['a.test.js', SNAP, 'raw.txt'].map(app.read)).toEqual([
    source.replace('"0"', '"<< :uuid >>"'),
    snap({ ...others, 'file 1': '\n"pid << :int >> \nsame"\n' }),
    '<< :timestamp >>',
  ])
  expect(Object.keys((await app.run()).failed)).toEqual(['changed'])
})

test('without the option a tag is text, and with a Vitest that lacks a part the run fails', async () => {
  const app = project({
    'vitest.config.js': config({}, ''),
    'later.config.js': on({ setupFiles: 'later.js' }),
    'later.js': `import { TestRunner } from 'vitest'
      const { onBeforeRunSuite } = TestRunner.prototype
      TestRunner.prototype.onBeforeRunSuite = function (suite) { this.snapshotClient.getSnapshotState = () => ({}); return onBeforeRunSuite.call(this, suite) }`,
    'a.test.js': file('test(\'a\', () => expect(1).toMatchInlineSnapshot("<< :int >>"))'),
  })
  expect(await app.run()).toMatchObject({ passed: 0 })
  expect((await app.cli(['learn'])).all).toContain('add the plugin golden({ snapshots: true })')
  expect(await app.vitest(['run', '-c', 'later.config.js'])).toMatchObject({
    exitCode: 1,
    all: expect.stringContaining('as this version of Vitest has no SnapshotState.'),
  })
})

test('a golden takes any value, and what a function throws', async () => {
  const [before, after] = [/«[^»]*»/g, /[«»]/g].map((marks) =>
    file(`expect.addSnapshotSerializer({ test: (value) => value?.tag, serialize: ({ tag }) => '#' + tag })
const fail = () => { throw Object.assign(new RangeError('no', { cause: 'why' }), { code: 'E_NO', at: [1] }) }
test('values', async () => {
  expect(new Set([undefined, { tag: 1 }, 1n])).toMatchGolden()
  expect(fail).toThrowErrorMatchingGolden({ name: 'error', errorProperties: true })
  expect(() => JSON.stringify(1n)).toThrowErrorMatchingInlineGolden(«\`TypeError: Do not know how to serialize a BigInt\`»)
  await expect(Promise.reject(404)).rejects.toThrowErrorMatchingInlineGolden(«\`404\`»)
})
test('silent', () => expect(() => {}).toThrowErrorMatchingGolden())
test('later', () => expect(async () => fail()).toThrowErrorMatchingGolden())
test('nothing', () => expect(undefined).toMatchGolden({ strict: true }))`).replace(marks, ''),
  )
  const app = project({
    'vitest.config.js': config({ snapshotFormat: { indent: 4 } }, ''),
    'a.test.js': before,
  })
  expect((await app.run(['-u'])).failed).toEqual({
    silent: expect.stringContaining('the function did not throw'),
    later: expect.stringContaining('the function returned a promise'),
    nothing: expect.stringContaining('the value is undefined'),
  })
  expect([app.read('a.test.js'), ...app.list().map((name) => app.read(`__golden__/${name}`))]).toEqual([
    after,
    'RangeError: no\n  at: [\n      1,\n  ]\n  code: "E_NO"\nCaused by: why\n',
    'Set {\n    undefined,\n    #1,\n    1n,\n}\n',
  ])
})

test('a failed attempt under -u does not cost a file snapshot its tag', async () => {
  const app = project({
    'vitest.config.js': on(),
    'raw.txt': 'n << :int >>',
    'a.test.js': file(`let tries = 0
test('retry', { retry: 1 }, async () => {
  await expect(tries ? 'n 5' : 'n boom').toMatchFileSnapshot('raw.txt')
  expect(++tries).toBe(2)
})`),
  })
  const { all, exitCode } = await app.run(['-u'])
  expect([exitCode, app.read('raw.txt'), all.includes('dropped')]).toEqual([0, 'n << :int >>', false])
})

test('learn names a real change beside a tag, and writes in a file with mixed line ends', async () => {
  const mixed = `import { expect, test } from 'vitest'\r\n${'\n'.repeat(60)}test('b', () => {\r\n  expect(process.pid).toMatchInlineSnapshot(\`0\`)\r\n})\r\n`
  const app = project({
    'vitest.config.js': on(),
    'a.test.js': file(
      `test('a', () => expect('total 9 id ' + crypto.randomUUID()).toMatchInlineSnapshot(\`"total 10 id 0"\`))`,
    ),
    'b.test.js': mixed,
  })
  const { all, exitCode } = await app.cli(['learn'])
  expect(all).toContain('check that it is right: 9\n')
  expect([exitCode, app.read('b.test.js')]).toEqual([0, mixed.replace('`0`', '`<< :int >>`')])
})

test('learn -t and then learn put each tag in its own place, in a file with CRLF', async () => {
  const [before, after] = [/«([^»|]*)\|[^»]*»/g, /«[^»|]*\|([^»]*)»/g].map((choice) =>
    file(`test('first', () => {
  expect({ a: 1, pid: process.pid }).toMatchInlineSnapshot(\`
    {
      "a": 1,
      "pid": «0|<< :int >>»,
    }
  \`)
})
test('second', () => expect(crypto.randomUUID()).toMatchInlineSnapshot(\`"«0|<< :uuid >>»"\`))
test('third', () => expect('by hand').toMatchInlineSnapshot(\`"by << ... >>"\`))`)
      .replace(choice, '$1')
      .replaceAll('\n', '\r\n'),
  )
  const app = project({ 'vitest.config.js': on(), 'a.test.js': before, [SNAP]: snap({ 'obsolete 1': '1' }) })
  for (const args of [['-t', 'first'], []])
    expect(await app.cli(['learn', '--runs', '2', ...args])).toMatchObject({
      exitCode: 0,
      all: expect.stringContaining('\n1 written'),
    })
  expect(app.read('a.test.js')).toBe(after)
})

test('a tagged snapshot keeps to itself: spies on JSON see nothing, and the message of expect is shown', async () => {
  const app = project({
    'vitest.config.js': on({}, "vars: { user: 'ada' }"),
    'a.test.js': file(`import { vi } from 'vitest'
      test('spied', () => {
        const spies = [vi.spyOn(JSON, 'stringify'), vi.spyOn(JSON, 'parse')]
        expect('1 << ' + process.cwd()).toMatchSnapshot()
        expect('1').toMatchInlineSnapshot('"<< :int >>"')
        expect('1').toMatchGolden()
        expect(spies.map(({ mock }) => mock.calls)).toEqual([[], []])
      })
      test('why', () => expect('a', 'the reason').toMatchInlineSnapshot('"<< :int >>"'))
      test('exact', () => expect({ a: 'x\\ry' }).toMatchInlineGolden({ exact: true }, '{\\n  "a": "x\\ny",\\n}\\n<< @no-eol >>'))
      test('escaped', () => expect({ a: 'x\\ry' }).toMatchInlineGolden({ exact: true }, '{\\n  "a": "x<< "\\\\r" >>y",\\n}\\n<< @no-eol >>'))
      test('not exact', () => expect({ a: 'x\\ry' }).toMatchInlineGolden('{\\n  "a": "x\\ny",\\n}'))`),
    [SNAP]: snap({ 'spied 1': '"<< :int >> << "<<" >> << rootDir >>"' }),
    '__golden__/a.test.js/spied.out': '<< :int >>\n',
  })
  expect((await app.run()).failed).toEqual({
    why: expect.stringMatching(/the reason: Snapshot `why 1` mismatched, in a.test.js[\s\S]*\+ +1 \| a/),
    exact: expect.stringContaining('x\\ry'),
  })
})

test('what we cannot write is left to Vitest, unless that could cost a tag', async () => {
  const vue = (literal) =>
    `<script>\nexport const check = (expect) => expect('two 1').toMatchInlineSnapshot(${literal})\n</script>`
  const broken = (text) => `${snap({ 'a 1': text })}<<<<<<< HEAD\n`
  const app = project({
    'vitest.config.js': on().replace(
      '})]',
      "}), { name: 'vue', transform: (code, id) => id.endsWith('.vue') ? code.replace(/<.?script>/g, '') : null }]",
    ),
    'kit.vue': vue('`"one << :int >>"`'),
    'vue.test.js': file("import { check } from './kit.vue'\ntest('vue', () => check(expect))"),
    'plain.test.js': file("test('a', () => expect(2).toMatchSnapshot())"),
    'tagged.test.js': file("test('a', () => expect('n 2').toMatchSnapshot())"),
    '__snapshots__/plain.test.js.snap': `${snap({ 'a 1': '1' })}void 0\n`,
    '__snapshots__/tagged.test.js.snap': broken('"<< :int >>"'),
  })
  const { all } = await app.vitest(['run', '-u'])
  expect(
    ['kit.vue', '__snapshots__/plain.test.js.snap', '__snapshots__/tagged.test.js.snap'].map(app.read),
  ).toEqual([vue('`"two << :int >>"`'), snap({ 'a 1': '2' }), broken('"<< :int >>"')])
  // Vitest 5 refuses such a file itself.
  expect(all).toMatch(/tagged.test.js.snap:4: the file has merge-conflict markers|Invalid snapshot file/)
})

test('with a snapshotEnvironment, Vitest writes what was merged', async () => {
  const app = project({
    'vitest.config.js': on({ snapshotEnvironment: './upper.js' }),
    'upper.js': `import { readFileSync, writeFileSync } from 'node:fs'
      export default { getVersion: () => '1', getHeader: () => '// own', resolvePath: () => 'kept', resolveRawPath: (_, path) => path,
        readSnapshotFile: () => JSON.parse(readFileSync('all.json')), saveSnapshotFile: (_, text) => writeFileSync('all.json', JSON.stringify(text)) }`,
    'all.json': JSON.stringify(snap({ 'a 1': '"one << :int >>"' })),
    'a.test.js': file("test('a', () => expect('two 1').toMatchSnapshot())"),
  })
  await app.run()
  expect((await app.cli(['accept'])).all).toContain(
    'only Vitest can write through the option snapshotEnvironment',
  )
  expect(counts(await app.run(['-u']))).toEqual(['1 updated'])
  expect([JSON.parse(app.read('all.json')), app.exists('kept')]).toEqual([
    '// own\n\nexports[`a 1`] = `"two << :int >>"`;\n',
    false,
  ])
})

test('a pending result goes when its snapshot passes or its test is gone, and a passing run rewrites nothing', async () => {
  const stored = `// by hand\r\n${snap({ 'b 1': '"one"', 'a 2': '"one"', 'a 1': '"one"' }).replaceAll('\n', '\r\n')}`
  const tests = (...more) =>
    file(
      [
        "test('a', () => { expect.soft(WORD).toMatchSnapshot(); expect.soft(process.env.NEXT ?? WORD).toMatchSnapshot() })",
        ...more,
      ].join('\n'),
    )
  const app = project({
    'vitest.config.js': on(),
    'a.test.js': tests("test('b', () => expect(WORD).toMatchSnapshot())"),
    [SNAP]: stored,
  })
  const pending = async () =>
    JSON.parse((await app.cli(['status', '--json'])).stdout).map(({ golden }) => golden.split(' > ')[1])
  await app.run([], { env: { WORD: 'two' } })
  expect(await pending()).toEqual(['a 1', 'a 2', 'b 1'])
  app.write('a.test.js', tests())
  await app.run([], { env: { NEXT: 'two' } })
  expect([await pending(), app.read(SNAP)]).toEqual([['a 2'], stored])
})

test('an update keeps the tagged entries that another project may use', async () => {
  const stored = snap({ 'both > x 1': '"id << :int >> x"', 'both > y 1': '"id << :int >> y"' })
  const app = project({
    'vitest.config.js': on({
      projects: ['x', 'y'].map((name) => ({ extends: true, test: { name, env: { WORD: name } } })),
    }),
    'a.test.js': file("test('both', () => expect('id 5 ' + WORD).toMatchSnapshot(WORD))"),
    [SNAP]: stored,
  })
  for (const args of [[], ['--project', 'x']]) {
    expect((await app.run([...args, '-u'])).all).toContain('kept the snapshot `both > y 1` with its tags')
    expect(app.read(SNAP)).toBe(stored)
  }
})

test('without tags, odd uses of the matchers end as they do in Vitest', async () => {
  const files = {
    'custom.test.js': file(`import { Snapshots } from 'vitest'
      expect.extend({ toUp(text, ...rest) { return Snapshots.toMatchInlineSnapshot.call(this, text.toUpperCase(), ...rest) } })
      test('custom', () => { expect('a\\nb').toUp() })
      test('beside it', () => { expect(1).toMatchInlineSnapshot() })`),
    'a.test.js': file(`import { vi } from 'vitest'
      let [repeats, tries] = [0, 0]
      expect.extend({ toShortInlineSnapshot(text, ...rest) { return Snapshots.toMatchInlineSnapshot.call(this, text[0], ...rest) } })
      import { Snapshots } from 'vitest'
      test('named like one', () => { expect('ab').toShortInlineSnapshot() })
      test('half a character', () => { expect('😀'[0]).toMatchInlineSnapshot() })
      test('repeats', { repeats: 2 }, () => { expect(repeats++).toMatchSnapshot() })
      test.runIf(process.env.CI)('waits', () => vi.waitFor(() => { expect(++tries).toMatchInlineSnapshot('2') }, 200))
      test.runIf(process.env.CI)('caught', () => expect(() => expect('x').toMatchInlineSnapshot('"y"')).toThrow())`),
  }
  const [theirs, ours] = [config({}), on()].map((settings) =>
    project({ ...files, 'vitest.config.js': settings }),
  )
  const resultOf = async (app) => [
    (await app.run(['-u'])).failed,
    [...Object.keys(files), SNAP].map(app.read),
    Object.keys((await app.run([], { env: { CI: 'true' } })).failed),
  ]
  expect(await resultOf(ours)).toEqual(await resultOf(theirs))
  expect((await ours.cli(['status', '--json'])).stdout).not.toContain('caught')
})

test.for([{ pool: 'forks', isolate: false }, { pool: 'vmThreads' }])(
  'with %o, :now starts with each file of a worker',
  async (settings) => {
    const source = file(`import { existsSync, readFileSync, writeFileSync } from 'node:fs'
const loaded = new Date()
const earlier = existsSync('ended') ? Number(readFileSync('ended', 'utf8')) : 0
await new Promise((resolve) => setTimeout(resolve, 100))
test('top level', () => { expect(loaded).toMatchInlineSnapshot(\`<< :now >>\`) })
test('file before', async () => {
  writeFileSync('ended', String(Date.now()))
  await new Promise((resolve) => setTimeout(resolve, 100))
  expect(() => expect(new Date(earlier).toISOString()).toMatchInlineGolden('<< :now >>')).toThrow('too early')
})`)
    const app = project({
      'a.test.js': source,
      'b.test.js': source,
      'vitest.config.js': on({ ...settings, maxWorkers: 1 }),
    })
    expect(await app.run([])).toMatchObject({ failed: {}, passed: 4 })
  },
)

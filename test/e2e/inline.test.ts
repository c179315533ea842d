import { chmodSync, chownSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { needs } from '../needs.js'
import { config, project } from './project.js'

const file = (body, from = 'vitest-golden') =>
  `import { expect, test } from '${from}'\nconst { WORD = 'one', WHO } = process.env\n${body}\n`
/** A source in which «…» is what an update adds. */
const both = (source) => [source.replace(/«[^»]*»/g, ''), source.replace(/[«»]/g, '')]
const projects = (list, plugin = '') =>
  config({ projects: list.map((test) => ({ extends: true, test })) }, plugin)
const [EMPTY, FILLED] = both(
  file(`test('forms', async ({ expectedOut, tmpDir, transcript }) => {
  expect('é😀').toMatchInlineGolden(«\`é😀\`»); expect('pid 7').toMatchInlineGolden({ mutable: ['int'] }«, \`pid << :int >>\`»)
  await expect(Promise.reject(new Error('no'))).rejects.toMatchInlineGolden(«\`Error: no\`»)
  expect
    .soft('')
    .toMatchInlineGolden(«\`\`»)
  expectedOut.inline(«\`
    wrote << tmpDir >>
      one
  \`»)
  console.log('wrote ' + tmpDir + '\\n  ' + WORD)
  await transcript.inline(«\`$ true\`»).run('true')
})
test.each(['ada', 'lin'])('row %s', (who) => {
  expect('hi ' + who).toMatchInlineGolden({ vars: { who } }«, \`hi << who >>\`»)
})
let tries = 0
test('retries', { retry: 1 }, () => {
  expect('try ' + (tries++ && 'two')).toMatchInlineGolden(«\`try two\`»)
  expect(tries).toBe(2)
})`),
)

test.for([
  ['forks', 'a.test.js', ''],
  ['threads', 'a.test.ts', undefined],
  ['vmForks', 'a.test.tsx', ''],
  ['vmThreads', 'a.test.jsx', undefined],
])('in %s, %s is filled in, and passes', async ([pool, name, plugin]) => {
  const saved = (source) => (plugin === undefined ? `\ufeff${source.replaceAll('\n', '\r\n')}` : source)
  const app = project({ 'vitest.config.js': config({ pool }, plugin), [name]: saved(EMPTY) })
  expect(await app.run()).toMatchObject({ exitCode: 1, passed: 0 })
  expect(app.read(name)).toBe(saved(EMPTY))
  expect(await app.run(['-u'])).toMatchObject({ exitCode: 0, passed: 4 })
  expect(app.read(name)).toBe(saved(FILLED))
  expect((await app.run([], { env: { CI: 'true', WORD: 'two' } })).failed).toEqual({
    forms: expect.stringMatching(/^- 11 +\| {3}one$/m),
  })
  expect(app.list()).toEqual([])
})

const EDITED = file(
  `test('job', () => {
  expect.soft('pid ' + process.pid + ' ' + WORD + '\\n' + WORD).toMatchInlineGolden(
    { strict: true },
    \`
      << # by hand >>
      pid << :int >> one
      one
    \`,
  )
  expect.soft(WORD).toMatchInlineGolden('one')
})
test('file', () => expect('a 1').toMatchGolden({ name: 'txt', mutable: ['int'] }))`,
  'vitest',
)

test('in a plain test, results are pending, and are accepted one by one with their hand edits', async () => {
  const app = project({ 'vitest.config.js': config({}, ''), 'a.test.js': EDITED })
  await app.run(['-u'])
  expect([app.read('a.test.js'), app.read('__golden__/a.test.js/file.txt')]).toEqual([
    EDITED,
    'a << :int >>\n',
  ])

  await app.run([], { env: { WORD: 'two\nthree' } })
  expect((await app.cli(['diff'])).all).toMatch(/^- +8 +\| pid << :int >> one$/m)
  expect(await app.cli(['accept', 'a.test.js:4:'])).toMatchObject({ exitCode: 0 })
  expect(await app.cli(['accept'])).toMatchObject({ exitCode: 0 })
  expect(app.read('a.test.js')).toContain('      << # by hand >>\n      pid << :int >> two\n      three\n')
  expect(await app.run([], { env: { WORD: 'two\nthree' } })).toMatchObject({ exitCode: 0 })

  await app.run()
  const moved = `// new\n${app.read('a.test.js')}`
  app.write('a.test.js', moved)
  expect(await app.cli(['accept'])).toMatchObject({
    exitCode: 1,
    all: expect.stringContaining('has changed since'),
  })
  expect(app.read('a.test.js')).toBe(moved)
  await app.run([], { env: { WORD: 'two\nthree' } })
  expect((await app.cli(['status'])).all).toBe('No pending results.')
})

test.for([
  ['with', ''],
  ['without', undefined],
])('%s the plugin, what is not safe to write is refused', async ([, plugin]) => {
  const files = {
    'node_modules/kit/package.json': '{ "type": "module" }',
    'node_modules/kit/index.js': "export const check = (expect) => expect('a').toMatchInlineGolden()",
    'a.test.js': file(`import { check } from 'kit'
      const wrapper = (text, golden) => expect(text).toMatchInlineGolden(golden)
      test('wrapper', () => { wrapper('a', 'a'); wrapper('b', 'c') })
      test('interpolated', () => expect('a').toMatchInlineGolden(\`\${WORD}\`))
      test.each([1, 2])('row %i', (n) => expect('n ' + n).toMatchInlineGolden())
      test('loop', () => { for (const n of [1, 2]) expect('n ' + n).toMatchInlineGolden('n 1') })
      test('package', () => check(expect))
      test('bytes', () => expect(Uint8Array.of(255)).toMatchInlineGolden())
      test('strict', ({ expectedOut }) => { expectedOut.options({ strict: true }).inline(); console.log(new Date()) })
      test('bad tag', () => expect('a').toMatchInlineGolden(\`
        a
        << :nope >>\`))`),
  }
  const edited = file(`import { appendFileSync } from 'node:fs'
    test('edited', () => { appendFileSync(import.meta.filename, '// new'); expect('a').toMatchInlineGolden() })`)
  const app = project({ ...files, 'vitest.config.js': config({}, plugin), 'b.test.js': edited })
  const { failed, all } = await app.run(['-u'])
  const saying = (text) => expect.stringContaining(text)
  expect(failed).toEqual({
    wrapper: saying('a.test.js:4: cannot record: the golden is not a literal'),
    interpolated: saying('a.test.js:6: cannot record: the golden holds $'),
    'row 1': saying('a.test.js:7: cannot record: the rows that share this call'),
    'row 2': saying('a.test.js:7: cannot record: the rows that share this call'),
    loop: saying('a.test.js:8: cannot record: the rows that share this call'),
    package: saying('node_modules/kit/index.js:1: cannot record: this call is in node_modules'),
    bytes: saying('a literal cannot hold it'),
    strict: saying("today's date was recorded"),
    'bad tag': saying('a.test.js:14: '),
    edited: saying('b.test.js:4: cannot record: the file has changed since the test ran'),
  })
  expect(all).toMatch(/b.test.js:4: cannot record[\s\S]*Test Files +2 failed \(2\)/)
  expect(all).not.toContain('Failed Suites')
  expect(all).not.toMatch(/\d written/)
  expect([...Object.keys(files), 'b.test.js'].map(app.read)).toEqual([
    ...Object.values(files),
    `${edited}// new`,
  ])
})

test('projects and test files that share a call must agree', async () => {
  const [before, after] = both(
    file(`export const same = () => expect('all').toMatchInlineGolden(«\`all\`»)
    export const differs = () => expect(WHO).toMatchInlineGolden('ada')`),
  )
  const tests = file("import { differs, same } from './kit.js'\ntest('same', same)\ntest('differs', differs)")
  const app = project({
    'vitest.config.js': projects(['ada', 'lin'].map((name) => ({ name, env: { WHO: name } }))),
    'kit.js': before,
    'a.test.js': tests,
    'b.test.js': tests,
  })
  const { exitCode, all, passed, failed } = await app.run(['-u'])
  expect([exitCode, app.read('kit.js'), passed, Object.keys(failed)]).toEqual([1, after, 6, ['differs']])
  expect(all).toMatch(/Test Files +2 failed \| 2 passed/)
  expect(all).toMatch(
    /kit.js:4: cannot record: .*\[lin\] a.test.js.* share this call, and need different goldens/,
  )
  expect(all).toMatch(/Goldens +1 written$/m)
  expect((await app.run()).all).toContain('An update of one of them alone would break the other')
  expect((await app.cli(['accept'])).all).toMatch(/^Refused kit.js:4:\d+: cannot record: /)
  expect(app.read('kit.js')).toBe(after)
})

test.for(['forks', 'threads'])(
  'without the plugin, in %s, a literal that another file has changed is left alone',
  async (pool) => {
    const kit = (literal) =>
      file(`export const check = (text, options) => expect(text).toMatchInlineGolden(options, ${literal})`)
    // Each waits until the first has written, with the module loaded as it was before.
    const user = (call) =>
      file(`import { readFileSync } from 'node:fs'
      import { vi } from 'vitest'
      import { check } from './kit.js'
      test(import.meta.filename.slice(-9, -8), async () => {
        await vi.waitFor(() => expect(readFileSync('kit.js', 'utf8')).toContain(':int'), 60_000)
        ${call}
      }, 60_000)`)
    const app = project({
      'vitest.config.js': config({ pool, maxWorkers: 4 }),
      'kit.js': kit("'old'"),
      'a.test.js': file(
        "import { check } from './kit.js'\ntest('a', () => check('pid 1', { mutable: ['int'] }))",
      ),
      'b.test.js': user("check('pid 2', {})"),
      'c.test.js': user("check('other', {})"),
      'd.test.js': user("check('old', {})"),
    })
    const { failed, passed } = await app.run(['-u'])
    const changed = expect.stringContaining(
      'kit.js:3: cannot record: another test file or an editor has changed this golden',
    )
    expect([failed, passed, app.read('kit.js')]).toEqual([
      { c: changed, d: changed },
      2,
      kit('`pid << :int >>`'),
    ])
  },
)

test('and files that end together each get their literals into the one source', async () => {
  const names = [...'abcd']
  const [before, after] = both(
    file(
      names
        .map((name) => `export const ${name} = () => expect('${name}').toMatchInlineGolden(«\`${name}\`»)`)
        .join('\n'),
    ),
  )
  const user = (name) =>
    file(`import { readdirSync, writeFileSync } from 'node:fs'
      import { vi } from 'vitest'
      import { ${name} } from './kit.js'
      test('t', async () => {
        ${name}()
        writeFileSync('ready/${name}', '')
        await vi.waitFor(() => expect(readdirSync('ready')).toHaveLength(5), { timeout: 60_000, interval: 1 })
      }, 60_000)`)
  const app = project({
    'vitest.config.js': config({ maxWorkers: 4 }),
    'kit.js': before,
    'ready/keep': '',
    ...Object.fromEntries(names.map((name) => [`${name}.test.js`, user(name)])),
  })
  expect([(await app.run(['-u'])).passed, app.read('kit.js')]).toEqual([4, after])
})

test('output that tools would take for their own comments is checked like any other', async () => {
  const comments = [
    `//# source${'MappingURL'}=data:application/json;base64,e30=`,
    `// @vitest${'-environment'} jsdom`,
    `/** @module${'-tag'} x */`,
  ]
  const app = project({
    'a.test.js': file("test('a', () => expect('code\\n' + WORD + '\\nend').toMatchInlineGolden())"),
  })
  const env = { WORD: comments.join('\n') }
  expect(await app.run(['-u'], { env })).toMatchObject({ exitCode: 0, passed: 1 })
  expect(await app.run([], { env })).toMatchObject({ exitCode: 0, passed: 1 })
  expect((await app.run([], { env: { WORD: comments.slice(1).join('\n') } })).failed.a).toMatch(
    /^- .*sourceMap/m,
  )
})

test('a read-only source is refused, as is a .vue file, and an owner is kept', async () => {
  needs('POSIX paths, links and modes')
  const [before, after] = both(
    file("test(import.meta.filename.slice(-9, -8), () => expect('a').toMatchInlineGolden(«`a`»))"),
  )
  const vue = "<script>\nexport const check = (expect) => expect('a').toMatchInlineGolden()\n</script>"
  const app = project({
    'vitest.config.js': `export default { plugins: [{ name: 'vue', transform: (code, id) => id.endsWith('.vue') ? code.replace(/<.?script>/g, '') : null }] }`,
    'a.test.js': before,
    'b.test.js': before,
    'c.test.js': file("import { check } from './kit.vue'\ntest('c', () => check(expect))"),
    'kit.vue': vue,
  })
  chmodSync(join(app.root, 'a.test.js'), 0o444)
  // Only root can give a file away.
  if (process.getuid() === 0) chownSync(join(app.root, 'b.test.js'), 1234, 1234)
  const { uid, gid } = statSync(join(app.root, 'b.test.js'))
  expect((await app.run(['-u'])).failed).toEqual({
    a: expect.stringContaining('a.test.js:3: cannot record: the file is read-only'),
    c: expect.stringContaining('kit.vue:2: cannot record: this kind of file is not written'),
  })
  expect(['a.test.js', 'b.test.js', 'kit.vue'].map(app.read)).toEqual([before, after, vue])
  expect(statSync(join(app.root, 'b.test.js'))).toMatchObject({ uid, gid })
})

test('status and accept read a source once for all its pending results', async () => {
  const app = project({
    'a.test.js': file(
      Array.from({ length: 30 }, (_, n) => `test('t${n}', () => expect('a').toMatchInlineGolden())`).join(
        '\n',
      ),
    ),
    'count.cjs': `const fs = require('fs'), { readFileSync } = fs
      fs.readFileSync = (path, ...rest) => (String(path).endsWith('a.test.js') && console.log('READ'), readFileSync(path, ...rest))`,
  })
  await app.run()
  const reads = async (command) =>
    (await app.cli([command], { nodeOptions: ['-r', './count.cjs'] })).all.match(/READ/g).length
  expect(await reads('status')).toBe(1)
  // To list the results, to write them, and to see that no editor has saved in between.
  expect(await reads('accept')).toBe(3)
  expect(await app.run()).toMatchObject({ exitCode: 0, passed: 30 })
})

test('a run that bails writes nothing, and fails the tests and suites that recorded', async () => {
  const source = file(`import { describe } from 'vitest'
    describe('suite', () => test('records', () => expect('a').toMatchInlineGolden()))
    test('fails', () => expect(1).toBe(2))`)
  const app = project({ 'vitest.config.js': config({ bail: 1 }, ''), 'a.test.js': source })
  expect((await app.run(['-u'])).failed.records).toContain('the run was cut short')
  expect([JSON.parse(app.read('.report.json')).numFailedTestSuites, app.read('a.test.js')]).toEqual([
    2,
    source,
  ])
})

test('a refusal that no test can carry is shown for the file', async () => {
  const app = project({
    'a.test.js': file(`import { appendFileSync } from 'node:fs'
    test('skips', ({ skip }) => { appendFileSync(import.meta.filename, '//'); expect('a').toMatchInlineGolden(); skip() })`),
  })
  expect(await app.run(['-u'])).toMatchObject({
    exitCode: 1,
    all: expect.stringContaining('a.test.js:4: cannot record'),
  })
})

test.for(['writeFileSync', 'renameSync'])(
  'an update that is killed in %s leaves the source whole',
  async (call) => {
    needs('POSIX signals')
    const app = project({
      'vitest.config.js': config({ pool: 'threads' }, ''),
      'kill.cjs': `const fs = require('fs'), { writeFileSync, ${call}: original } = fs
      fs.${call} = (path, ...rest) => {
        if (!/a.test.js.*partial/.test(path)) return original(path, ...rest)
        writeFileSync(path, 'half')
        process.kill(process.pid, 'SIGKILL')
      }`,
      'a.test.js': EMPTY,
    })
    expect(await app.vitest(['run', '-u'], { nodeOptions: ['-r', './kill.cjs'] })).toMatchObject({
      signal: 'SIGKILL',
    })
    const partials = () => readdirSync(app.root).filter((name) => name.endsWith('partial')).length
    expect([app.read('a.test.js'), partials()]).toEqual([EMPTY, 1])
    await app.run(['-u'])
    expect([app.read('a.test.js'), partials()]).toEqual([FILLED, 0])
  },
)

test('the parser needs no require of ES modules, and says so if its binary is missing', async () => {
  const [before, after] = both(file("test('a', () => expect('a').toMatchInlineGolden(«`a`»))"))
  const app = project({
    'vitest.config.js': config({ execArgv: ['--no-experimental-require-module', '--require', './hide.cjs'] }),
    'hide.cjs': `const { dlopen } = process
      process.dlopen = (...args) => { if (process.env.HIDE && args[1].includes('oxc-parser')) throw new Error('gone'); return dlopen(...args) }`,
    'a.test.js': before,
  })
  const { failed } = await app.run(['-u'], { env: { HIDE: '1' } })
  expect([failed.a, app.read('a.test.js')]).toEqual([
    expect.stringContaining('a.test.js: cannot load oxc-parser'),
    before,
  ])
  expect([(await app.run(['-u'])).exitCode, app.read('a.test.js')]).toEqual([0, after])
})

test('nor does it mind a test that pretends to be on another system', async () => {
  const [before, after] = both(
    file(`import { vi } from 'vitest'
      test('a', () => {
        Object.defineProperty(process, 'platform', { value: 'win32' })
        vi.spyOn(process, 'arch', 'get').mockReturnValue('s390x')
        vi.stubGlobal('process', { ...process, platform: 'darwin' })
        expect('a').toMatchInlineGolden(«\`a\`»)
        expect(process.platform).toBe('darwin')
        vi.unstubAllGlobals()
        expect([process.platform, process.arch]).toEqual(['win32', 's390x'])
      })`),
  )
  const app = project({ 'a.test.js': before })
  expect([(await app.run(['-u'])).exitCode, app.read('a.test.js')]).toEqual([0, after])
})

test('a source in any script is written, wherever its frames point', async () => {
  const [before, after] = both(
    file(`test('café', async () => {
      expect('✓').toMatchInlineGolden(«\`✓\`»)
      const later = expect(Promise.resolve('ü'))
      await later.resolves.toMatchInlineGolden(«\`ü\`»)
      await (expect(Promise.resolve('ü'))!.resolves as any)
        .toMatchInlineGolden(«\`ü\`»)
    })`),
  )
  const app = project({ 'é.test.ts': before })
  expect([(await app.run(['-u'])).exitCode, app.read('é.test.ts')]).toEqual([0, after])
})

test.for([
  ['that Vite compiles', { server: { deps: { inline: ['built'] } } }],
  ['that Node loads', { server: { deps: { external: ['built'] } } }],
  ['that Node maps', { server: { deps: { external: ['built'] } }, execArgv: ['--enable-source-maps'] }],
  ['in a vm pool', { pool: 'vmThreads' }],
])('a build %s is checked, but neither it nor its source is written', async ([, options]) => {
  const calls = [
    "export const one = (text: string) => expect(text).toMatchInlineGolden('a')\n",
    "export const two = (text: string) => expect(Promise.resolve(text)).resolves.toMatchInlineGolden('a')\n",
  ]
  const kit = `import { expect } from 'vitest-golden'\n${calls.join('')}`
  const app = project({
    'vitest.config.js': config(options),
    'kit.ts': kit,
    'build.js': `import { build } from 'rolldown'
      await build({ input: 'kit.ts', external: 'vitest-golden', output: { file: 'built.js', sourcemap: true, sourcemapExcludeSources: true } })`,
    'a.test.js': file(
      "import { one, two } from './built.js'\ntest('one', () => one(WORD))\ntest('two', () => two(WORD))",
    ),
  })
  await app.node(['build.js'])
  const built = app.read('built.js')
  expect(await app.run([], { env: { WORD: 'a' } })).toMatchObject({ exitCode: 0, passed: 2 })
  const refused = expect.stringContaining('cannot record: this call ran from a build')
  expect([(await app.run(['-u'])).failed, app.read('kit.ts'), app.read('built.js')]).toEqual([
    { one: refused, two: refused },
    kit,
    built,
  ])
})

test.for([
  ['with', ''],
  ['without', undefined],
])(
  '%s the plugin, a helper is written that is imported with a query, or that Node loads',
  async ([, plugin]) => {
    const [before, after] = both(`const direct = (expect) => expect('a').toMatchInlineGolden(«\`a\`»)
const later = (expect) => expect(Promise.resolve('b')).resolves.toMatchInlineGolden(«\`b\`»)
const check = (expect) => (direct(expect), later(expect))
`)
    const ends = { 'kit.cjs': 'exports.check = check', 'kit.ts': 'export { check }' }
    const kits = (source) => Object.entries(ends).map(([name, end]) => [name, source + end])
    const app = project({
      'vitest.config.js': config({}, plugin),
      ...Object.fromEntries(kits(before)),
      'a.test.js': file(`import { createRequire } from 'node:module'
      import { check } from './kit.ts?v=1'
      test('required', () => createRequire(import.meta.url)('./kit.cjs').check(expect))
      test('query', () => check(expect))`),
    })
    expect(await app.run(['-u'])).toMatchObject({ exitCode: 0, passed: 2 })
    expect(Object.keys(ends).map((name) => [name, app.read(name)])).toEqual(kits(after))
  },
)

test('nor is a call taken for its neighbour, where Node has loaded a file that then changes', async () => {
  const calls = `exports.one = (expect) => expect('a').toMatchInlineGolden('<< :int >>')
exports.two = (expect) => expect('1').toMatchInlineGolden('<< :int >>')\n`
  const app = project({
    'vitest.config.js': config({ setupFiles: 'clock.js' }),
    'clock.js': "import { vi } from 'vitest'\nvi.setSystemTime(0)",
    'kit.cjs': `// soon gone\n${calls}`,
    'a.test.js': file(`import { writeFileSync } from 'node:fs'
      import { createRequire } from 'node:module'
      const { one } = createRequire(import.meta.url)('./kit.cjs')
      test('one', () => { writeFileSync('kit.cjs', ${JSON.stringify(calls)}); one(expect) })`),
  })
  expect([(await app.run(['-u'])).failed.one, app.read('kit.cjs')]).toEqual([
    expect.stringContaining('the file has changed since'),
    calls,
  ])
})

test('or where a vm pool has moved the first line', async () => {
  const call = (name) => `exports.${name} = (e) => e('a').toMatchInlineGolden();`.padEnd(62)
  const kit = call('one') + call('two')
  const app = project({
    'vitest.config.js': config({ pool: 'vmThreads' }),
    'kit.cjs': kit,
    'a.test.js': file(`import { createRequire } from 'node:module'
      test('one', () => createRequire(import.meta.url)('./kit.cjs').one(expect))`),
  })
  expect([(await app.run(['-u'])).failed.one, app.read('kit.cjs')]).toEqual([
    expect.stringContaining('Move the call to a later line'),
    kit,
  ])
})

test('a failure under resolves has its stack, and a later check on that assertion still runs', async () => {
  const app = project({
    'a.test.ts': file(`type Gone = 1
      test('stack', () => expect(Promise.resolve('a')).resolves.toMatchInlineGolden('b'))
      test('again', async () => {
        const later = expect(Promise.resolve('a')).resolves
        await expect(later.toMatchInlineGolden('b')).rejects.toThrow()
        await later.toMatchInlineGolden('a')
      })`),
  })
  expect((await app.run()).failed).toEqual({ stack: expect.stringMatching(/ at .*a\.test\.ts:4:\d+/) })
})

test('a literal that is given after a match is checked when the test ends', async () => {
  const app = project({
    'a.test.js': file(`test('late', ({ expectedOut }) => {
      console.log('one')
      expectedOut.inline('one').match()
      console.log('two')
      expectedOut.inline('one\\n' + WORD)
    })`),
  })
  expect((await app.run()).failed).toEqual({ late: expect.stringMatching(/^\+.*two$/m) })
  expect(await app.run([], { env: { WORD: 'two' } })).toMatchObject({ exitCode: 0, passed: 1 })
})

test('a literal that is no text fails, and the way out passes', async () => {
  const app = project({
    'a.test.js': file(String.raw`test('half', () => expect('a\ufffd').toMatchInlineGolden('a\ud800'))
      test('nul', () => expect('a\0').toMatchInlineGolden('a\0'))
      test('escaped', () => expect('a\ud800').toMatchInlineGolden('a<< "\\ud800" >>'))`),
  })
  expect((await app.run()).failed).toEqual({
    half: expect.stringContaining(
      String.raw`a.test.js:3: the golden holds \ud800, which is no text. To match it, write << "\\ud800" >>,`,
    ),
    nul: expect.stringContaining(String.raw`a.test.js:4: the golden holds \u0000`),
  })
})

test('learn writes literals, and does not take rows for noise', async () => {
  const [before, after] = both(
    file(`test('id', () => expect('job ' + crypto.randomUUID()).toMatchInlineGolden(«\`job << :uuid >>\`»))
    test.each([1, 2])('row %i', (n) => expect('total ' + n).toMatchInlineGolden())`),
  )
  const app = project({ 'a.test.js': before })
  expect(await app.cli(['learn'])).toMatchObject({
    exitCode: 1,
    all: expect.stringMatching(/line 3 +<< :uuid >>[\s\S]*1 written, 0 already fitting, 1 left/),
  })
  expect(app.read('a.test.js')).toBe(after)
})

test('a golden that moves into the test keeps its hand edits', async () => {
  const [before, after] = both(
    file(
      "test('pid', ({ expectedOut }) => { expectedOut.inline(«`pid << :int >>`»); console.log('pid', process.pid) })",
    ),
  )
  const app = project({ 'a.test.js': before, '__golden__/a.test.js/pid.out': 'pid << :int >>\n' })
  await app.run(['-u'])
  expect(app.read('a.test.js')).toBe(after)
})

test.for([
  ['with', ''],
  ['without', undefined],
])("%s the plugin, Vitest's own inline snapshots are written in the same run", async ([, plugin]) => {
  const [before, after] = both(
    file(`test('both', () => {
  expect('a\\nb').toMatchInlineGolden(«\`
    a
    b
  \`»)
  expect(1).toMatchInlineSnapshot(«\`1\`»)
  expect(2).toMatchInlineGolden({ normalize: 'json' }«, \`2\`»)
})`),
  )
  const app = project({ 'vitest.config.js': config({}, plugin), 'a.test.js': before })
  expect([(await app.run(['-u'])).exitCode, app.read('a.test.js')]).toEqual([0, after])
})

test('a wrong source map is refused, and the golden file that was to move stays', async () => {
  const source = file(
    "test('a', () => expect('a').toMatchInlineGolden())\ntest('b', () => expect('b').toMatchInlineGolden())",
  )
  const app = project({
    'vitest.config.js': config({}, '').replace(
      'golden()',
      "golden(), { name: 'banner', transform: (code, id) => id.includes('a.test') ? '// new\\n' + code : null }",
    ),
    'a.test.js': source,
    'b.test.js': file(`import { appendFileSync } from 'node:fs'
      test('moves', ({ expectedOut }) => { appendFileSync(import.meta.filename, '//'); expectedOut.inline(); console.log('pid 1') })`),
    '__golden__/b.test.js/moves.out': 'pid << :int >>\n',
  })
  expect((await app.run(['-u'])).failed.a).toContain("this file's source map is wrong")
  expect([app.read('a.test.js'), app.list()]).toEqual([source, ['b.test.js/moves.out']])
})

// The same protections for each of the five kinds of store. Each kind has a test file of its own in one project.
import { chmodSync, readdirSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { needs } from '../needs.js'
import { config, project } from './project.js'

const OLD = ['one', 'pid << :int >>']
const NEW = ['two', 'pid << :int >>']
const CONFLICTED = ['start', '<<<<<<< HEAD', 'one', '=======', 'three', '>>>>>>> other', 'pid << :int >>']
const HEADER = '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n'
const block = (lines) =>
  `\`\n${lines.map((line) => `    ${line}\n`).join('')}  \``.replace(/^ +(?=[<=>]{7})/gm, '')
const quoted = (lines) => `"${lines.join('\n')}"`.split('\n')

// The file that holds the text, the call that checks it, and that file's content if it is not the test's own.
const KINDS = {
  golden: [
    '__golden__/golden.test.js/TITLE.out',
    () => 'toMatchGolden()',
    (lines) => `${lines.join('\n')}\n`,
  ],
  literal: ['literal.test.js', (lines) => `toMatchInlineGolden(${block(lines)})`],
  entry: [
    '__snapshots__/entry.test.js.snap',
    () => 'toMatchSnapshot()',
    (lines, title) => `${HEADER}\nexports[\`${title} 1\`] = \`\n${quoted(lines).join('\n')}\n\`;\n`,
  ],
  inline: ['inline.test.js', (lines) => `toMatchInlineSnapshot(${block(quoted(lines))})`],
  raw: ['raw.txt', () => "toMatchFileSnapshot('raw.txt')", (lines) => lines.join('\n')],
}
const NAMES = Object.keys(KINDS)
const targetOf = (kind, title = kind) => KINDS[kind][0].replace('TITLE', title)

/** The files of one kind. `before` and `after` are code around the check. */
function filesOf(kind, lines, { before = '', after = '', title = kind, eol = '\n' } = {}) {
  const [, call, content] = KINDS[kind]
  const source = `import fs from 'node:fs'
import { expect, test } from 'vitest'
const TARGET = '${targetOf(kind, title)}'
test('${title}', async () => {
  ${before}
  await expect('two\\npid ' + process.pid).${call(lines)}
  ${after}
})\n`
  const files = {
    [`${kind}.test.js`]: source,
    ...(content && { [targetOf(kind, title)]: content(lines, title) }),
  }
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replaceAll('\n', eol)]))
}

function projectOf(lines, options, more) {
  const app = project({
    'vitest.config.js': config({ pool: 'threads' }, '{ snapshots: true }'),
    ...Object.assign({}, ...NAMES.map((kind) => filesOf(kind, lines, options))),
    ...more,
  })
  const each = (value) => Object.fromEntries(NAMES.map((kind) => [kind, value(kind)]))
  const expectStored = (wanted) =>
    expect(each((kind) => app.read(targetOf(kind)))).toEqual(
      each((kind) => filesOf(kind, wanted, options)[targetOf(kind)]),
    )
  return {
    ...app,
    expectStored,
    put: (wanted) =>
      NAMES.map((kind) => app.write(targetOf(kind), filesOf(kind, wanted, options)[targetOf(kind)])),
    /** Each kind has a line of the output that names its file and has this cause. */
    expectRefused({ all, exitCode }, cause) {
      const says = (kind) => all.split('\n').some((line) => line.includes(targetOf(kind)) && cause.test(line))
      expect({ exitCode, ...each(says) }, all).toEqual({ exitCode: 1, ...each(() => true) })
      expect(all).not.toMatch(/[1-9] (?:written|updated)|Accepted|Wrote/)
    },
  }
}

/** The three ways to a write. */
const WAYS = {
  '-u': (app, options) => app.vitest(['run', '-u'], options),
  accept: async (app, options) => {
    await app.vitest(['run'])
    return app.cli(['accept'], options)
  },
  learn: (app, options) => app.cli(['learn', '--runs', '2'], options),
}
const UNTAGGED = ['two', 'pid 0']

test.for(Object.keys(WAYS))('CRLF: %s keeps it, and the tags', async (way) => {
  const app = projectOf(way === 'learn' ? UNTAGGED : OLD, { eol: '\r\n' })
  expect(await WAYS[way](app)).toMatchObject({ exitCode: 0 })
  app.expectStored(NEW)
})

test('stale: accept leaves a text that was edited after the run', async () => {
  const app = projectOf(OLD)
  await app.vitest(['run'])
  app.put(['by hand', 'pid << :int >>'])
  app.expectRefused(await app.cli(['accept']), /has changed since the test ran/)
  app.expectStored(['by hand', 'pid << :int >>'])
})

test('stale: -u leaves a text that was edited during the run', async () => {
  // A golden file is read and written within one call, so only a callback can come in between.
  const edit = "fs.writeFileSync(TARGET, fs.readFileSync(TARGET, 'utf8').replace(/\\bo.e\\b/, 'by hand'))"
  const app = projectOf(OLD, { after: `if (!TARGET.endsWith('.out')) ${edit}` })
  const onStore = `{ onStore: [(text) => (${edit}, text)] }`
  app.write(
    'golden.test.js',
    app.read('golden.test.js').replace('toMatchGolden()', `toMatchGolden(${onStore})`),
  )
  app.expectRefused(await WAYS['-u'](app), /has changed/)
  app.expectStored(['by hand', 'pid << :int >>'])
})

test('conflict: no way writes over the markers', async () => {
  const app = projectOf(CONFLICTED)
  app.expectRefused(await WAYS['-u'](app), /merge-conflict markers/)
  app.expectRefused(await WAYS.learn(app), /merge-conflict markers/)
  expect((await WAYS.accept(app)).all).not.toContain('Accepted')
  app.expectStored(CONFLICTED)
})

test.for(Object.keys(WAYS))('read-only: %s says so', async (way) => {
  needs('POSIX paths, links and modes')
  const app = projectOf(UNTAGGED)
  for (const kind of NAMES) chmodSync(join(app.root, targetOf(kind)), 0o444)
  app.expectRefused(await WAYS[way](app), /read-only/)
  app.expectStored(UNTAGGED)
})

/** A preload, under which the write of a new file beside a target stops half way with this code. */
const failingWrite = (code) => `const fs = require('fs'), { writeFileSync } = fs
  fs.writeFileSync = (path, ...rest) => {
    if (!/golden-partial$/.test(path) || path.includes('.vitest-golden')) return writeFileSync(path, ...rest)
    writeFileSync(path, 'half')
    ${code}
  }`
const partialFiles = (app) =>
  readdirSync(app.root, { recursive: true }).filter((name) => /golden-(?:partial|lock)$/.test(name))

test.for(Object.keys(WAYS))('a full disk: %s says so, and the file is whole', async (way) => {
  const full = failingWrite(
    "throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' })",
  )
  const app = projectOf(UNTAGGED, {}, { 'full.cjs': full })
  const env = { NODE_OPTIONS: '--require ./full.cjs' }
  app.expectRefused(await WAYS[way](app, { env }), /no space left.*Make room on the disk/)
  app.expectStored(UNTAGGED)
  expect(partialFiles(app)).toEqual([])
})

test('a kill during the write leaves the file whole, and the next update tidies up', async () => {
  needs('POSIX signals')
  const app = projectOf(OLD, {}, { 'kill.cjs': failingWrite("process.kill(process.pid, 'SIGKILL')") })
  for (const kind of NAMES) {
    const killed = await app.vitest(['run', `${kind}.test.js`, '-u'], {
      env: { NODE_OPTIONS: '--require ./kill.cjs' },
    })
    expect(killed.signal, kind).toBe('SIGKILL')
  }
  app.expectStored(OLD)
  expect(partialFiles(app)).not.toEqual([])
  expect(await WAYS['-u'](app)).toMatchObject({ exitCode: 0 })
  app.expectStored(NEW)
  expect(partialFiles(app)).toEqual([])
})

test.for([
  ['before its check', "throw new Error('early')"],
  ['softly, and then checks', 'expect.soft(1).toBe(2)'],
])('a failed test: -u keeps the text of one that fails %s', async ([, before]) => {
  const app = projectOf(OLD, { before })
  const { all, exitCode } = await WAYS['-u'](app)
  expect([exitCode, all]).toEqual([1, expect.not.stringMatching(/\d (?:written|updated|removed)/)])
  app.expectStored(OLD)
  expect((await app.cli(['status'])).all).toBe('No pending results.')
})

test('a rename: the test takes its tags along, and a copy of what is removed is kept', async () => {
  // The other kinds are not named after their test.
  const named = ['golden', 'entry']
  const app = project({ 'vitest.config.js': config({}, '{ snapshots: true }') })
  for (const kind of named) {
    const source = filesOf(kind, NEW)[`${kind}.test.js`]
    for (const [name, text] of Object.entries(filesOf(kind, NEW, { title: 'old' }))) app.write(name, text)
    app.write(`${kind}.test.js`, `${source}test('other', () => {})`)
  }
  const stored = () =>
    app
      .list('.')
      .filter((name) => name.startsWith('__'))
      .map(app.read)
  const before = stored()
  await app.vitest(['run', '-t', 'other', '-u'])
  expect(stored()).toEqual(before)

  const { all } = await app.vitest(['run', '-u'])
  expect(stored()).toEqual(named.map((kind) => filesOf(kind, NEW)[targetOf(kind)]))
  expect(all).toContain('entry.test.js.snap: removed the snapshot `old 1` with its tags')
  const copies = app.list('.vitest-golden/deleted').map((name) => app.read(`.vitest-golden/deleted/${name}`))
  expect(copies).toEqual(before)

  renameSync(join(app.root, 'entry.test.js'), join(app.root, 'moved.test.js'))
  await app.vitest(['run', 'moved'])
  expect(app.read('__snapshots__/moved.test.js.snap')).toBe(app.read(targetOf('entry')))
})

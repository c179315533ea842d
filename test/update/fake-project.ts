// A project on disk, and a stand-in for the test runner. With it, checks of every kind of store run in this process.
import { existsSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { settingsOf } from '../../src/check/settings.js'
import { callsIn, textIn } from '../../src/store/inline/source-calls.js'
import { pendingEntriesIn, readPending } from '../../src/store/pending.js'
import { Stores } from '../../src/store/stores.js'
import { endFile } from '../../src/update/file-end.js'
import { locateFile } from '../../src/update/golden-file.js'
import { locateHeld } from '../../src/update/held-golden.js'
import { loadedLiteral } from '../../src/update/literals.js'
import { runCheck } from '../../src/update/run-check.js'
import { formerEntries, linesAboveEntry } from '../../src/update/snapshots.js'

export const SNAP = '__snapshots__/a.test.js.snap'
export const snapFile = (entries) =>
  `// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n${Object.entries(entries)
    .map(([key, text]) => `\nexports[\`${key}\`] = \`${text.includes('\n') ? `\n${text}\n` : text}\`;\n`)
    .join('')}`

export function fakeProject(directory, files = {}) {
  mkdirSync(directory, { recursive: true })
  const root = realpathSync(directory)
  const read = (name) => (existsSync(join(root, name)) ? readFileSync(join(root, name), 'utf8') : undefined)
  const write = (name, content) => {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  for (const entry of Object.entries({ 'a.test.js': '', 'package.json': '{}', ...files })) write(...entry)
  const pending = () => pendingEntriesIn(root).map((path) => readPending(root, path))
  return { root, read, write, pending, run: (settings) => fakeRun(root, read('a.test.js'), settings) }
}

/** One run of `a.test.js`, whose source was `source` when it loaded. */
function fakeRun(root, source, settings = {}) {
  const errors = []
  const file = {
    root,
    path: 'a.test.js',
    stems: new Set(),
    snapPath: join(root, SNAP),
    update: 'new',
    meta: {},
    shown: (path) => path,
    fail: ({ message }) => errors.push(`the file: ${message}`),
    ...settings,
  }
  const stores = new Stores(({ file }) => file)

  const literal = (test, at) => {
    const call = callsIn(source, 'a.test.js').calls[at]
    const above = source.slice(0, call.to - 1).split('\n')
    const kind = call.isSnapshot ? 'inline-snapshot' : 'inline-golden'
    const address = {
      kind,
      root,
      file: 'a.test.js',
      line: above.length,
      column: above.at(-1).length - call.method.length + 2,
    }
    const running = {
      address,
      method: call.method,
      hasOptions: false,
      stored: textIn(call),
      original: () => ({ source }),
    }
    return locateHeld(test, {
      ...loadedLiteral(file, running),
      key: call.isSnapshot ? `${test.title} 1` : undefined,
    })
  }
  const entry = (test) => {
    const address = { kind: 'snap-entry', root, file: SNAP, key: `${test.title} 1` }
    const find = () => ({ address, linesAbove: linesAboveEntry(file, address) })
    const loaded = { address, key: address.key, stored: stores.of(address).read(address), find }
    return locateHeld(test, loaded, () => formerEntries(file, address, () => file.stems))
  }

  return {
    errors,
    file,
    end() {
      const counts = { added: 0, updated: 0 }
      endFile(file, counts)
      return counts
    },
    test(title, more = {}) {
      file.stems.add(title)
      const test = {
        file,
        testFile: file.path,
        stem: title,
        title,
        suites: [],
        meta: {},
        retries: 0,
        distrust: () => undefined,
        isInsideWaitFor: () => false,
        failAfterwards: ({ message }) => errors.push(`${title}: ${message}`) > 0,
        ...more,
      }
      const check = (location, actual, options) => {
        const { kind } = location.address
        const exact = kind === 'snap-entry' || kind === 'inline-snapshot'
        const settings = settingsOf(
          { color: false, exact, ...options },
          {},
          { origin: location.origin, kind },
        )
        return runCheck({
          test,
          attempt: {},
          location,
          actual,
          settings,
          source: 'given',
          recordMissing: exact,
        })
      }
      return Object.assign(test, {
        golden: (actual, options) => check(locateFile(test, 'out', undefined, {}), actual, options),
        /** `at` is the index of the call in the source. */
        literal: (at, actual, options) => check(literal(test, at), actual, options),
        entry: (actual, options) => check(entry(test), actual, options),
      })
    },
  }
}

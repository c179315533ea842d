// Dependencies load when they are first used. Each costs 20-40 ms, and Vitest would pay that for every test
// file. A check is synchronous, so they load through `require` and not `import()`.
import { once } from './once.js'
import { readFileSync } from './real-fs.js'
import { realDate, withoutMocks } from './real-node.js'

// Node's own `require`, and not that of a vm pool, so that one copy serves all test files.
const { createRequire } = process.getBuiltinModule('node:module')

/** `name` is a package, or a file in `dist`. */
export function lazy<Module>(name: string): () => Module {
  return once(() => withoutMocks(() => createRequire(import.meta.url)(name) as Module))
}

export const loadCrossSpawn = lazy<typeof import('cross-spawn')>('cross-spawn')
export const loadDiff = lazy<typeof import('diff')>('diff')
export const loadKoffi = lazy<typeof import('koffi')>('koffi')
export const loadNaturalCompare = lazy<typeof import('natural-compare')>('natural-compare')
export const loadNodePty = lazy<typeof import('@lydell/node-pty')>('@lydell/node-pty')
export const loadNunjucks = lazy<typeof import('nunjucks')>('nunjucks')
export const loadPicomatch = lazy<typeof import('picomatch')>('picomatch')
export const loadSourceMapCodec = lazy<typeof import('@jridgewell/sourcemap-codec')>(
  '@jridgewell/sourcemap-codec',
)
export const loadYaml = lazy<typeof import('yaml')>('yaml')

// These two are ES modules, which Yarn PnP cannot `require`. The build makes a CommonJS copy of each, and
// `imports` in package.json leads to it.
export const loadOxcParser = lazy<typeof import('oxc-parser')>('#oxc-parser')
export const loadParse5 = lazy<typeof import('parse5')>('#parse5')

/** A copy of our own, on the real `Date`. The test may use Day.js too, and its plugins and locale are global. */
export const loadDayjs = once(() => {
  const copyOf = <Module>(name: string): Module => {
    const path = withoutMocks(() => createRequire(import.meta.url).resolve(name))
    const module = { exports: {} }
    const { compileFunction } = process.getBuiltinModule('node:vm')
    compileFunction(readFileSync(path, 'utf8'), ['module', 'exports', 'Date'])(
      module,
      module.exports,
      realDate(),
    )
    return module.exports as Module
  }
  const dayjs = copyOf<typeof import('dayjs')>('dayjs')
  dayjs.extend(copyOf<typeof import('dayjs/plugin/utc.js')>('dayjs/plugin/utc.js'))
  dayjs.extend(copyOf<typeof import('dayjs/plugin/advancedFormat.js')>('dayjs/plugin/advancedFormat.js'))
  return dayjs
})

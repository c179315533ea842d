// Every dependency loads on first need: each costs 20-40 ms, which Vitest pays once per test file.
// A check is synchronous, so they load through `require`. It is Node's own, which in the vm pools loads a
// dependency once for all files.

import { withRealFs } from './real-fs.js'
import { withRealPlatform } from './real-node.js'

const { createRequire } = process.getBuiltinModule('node:module')

function lazy<Module>(name: string): () => Module {
  let loaded: Module | undefined
  return () => {
    loaded ??= withRealPlatform(() => withRealFs(() => createRequire(import.meta.url)(name) as Module))
    return loaded
  }
}

export const loadCrossSpawn = lazy<typeof import('cross-spawn')>('cross-spawn')
export const loadDiff = lazy<typeof import('diff')>('diff')
export const loadKoffi = lazy<typeof import('koffi')>('koffi')
export const loadNunjucks = lazy<typeof import('nunjucks')>('nunjucks')
export const loadOxcParser = lazy<Pick<typeof import('oxc-parser'), 'parseSync'>>('oxc-parser')
export const loadYaml = lazy<typeof import('yaml')>('yaml')
export const loadPicomatch = lazy<typeof import('picomatch')>('picomatch')

/** Stands in for one of the package's own chunks until it is used. `scripts/bundle.js` writes the calls. */
export function lazyChunk(load: () => object): object {
  return new Proxy({}, { get: (_, name): unknown => Reflect.get(withRealFs(load), name) })
}

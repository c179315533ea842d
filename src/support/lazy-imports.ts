// Every dependency loads on first need: each costs 20-40 ms, which Vitest pays once per test file.
// A check is synchronous, so they load through `require`. It must be Node's own: in the vm pools an
// imported `createRequire` is Vitest's stand-in, which cannot load ES modules.
import { withRealFs } from './real-fs.js'

const { createRequire } = process.getBuiltinModule('node:module')

function lazy<Module>(name: string): () => Module {
  let loaded: Module | undefined
  return () => {
    loaded ??= withRealFs(() => createRequire(import.meta.url)(name) as Module)
    return loaded
  }
}

export const loadChalk = lazy<typeof import('chalk')>('chalk')
export const loadDiff = lazy<typeof import('diff')>('diff')
export const loadKoffi = lazy<typeof import('koffi')>('koffi')
export const loadNunjucks = lazy<typeof import('nunjucks')>('nunjucks')
export const loadParse5 = lazy<typeof import('parse5')>('parse5')
export const loadYaml = lazy<typeof import('yaml')>('yaml')
export const loadPicomatch = lazy<typeof import('picomatch')>('picomatch')

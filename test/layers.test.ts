import { readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import { expect, test } from 'vitest'

// A folder imports only from itself and from those before it.
const LAYERS = [
  'support',
  'engine',
  'engine/align',
  'normalize/formats',
  'normalize/screen',
  'normalize',
  'language',
  'record',
  'report',
  'store',
  'check',
  'review',
  'capture',
  'logs',
  'commands',
  'update',
  'housekeeping',
  'vitest',
  'vitest/internals',
  'vitest/worker',
  'vitest/host',
  'cli',
]
// These belong to the folder around them, and import back and forth with it.
const PARTS = [
  'language/template',
  'record/merge',
  'record/learn',
  'cli/learn',
  'cli/since',
  'logs/sources',
  'store/inline',
  'commands/process',
  ...['attempts', 'expectations', 'fixtures', 'matchers', 'snapshots'].map((job) => `vitest/worker/${job}`),
]
const PURE = LAYERS.slice(LAYERS.indexOf('engine'), LAYERS.indexOf('store'))
const BARRED = { 'vitest/host': ['vitest/worker'], cli: ['vitest/worker'] }

const files = readdirSync('src', { recursive: true })
  .map((name) => name.replaceAll('\\', '/'))
  .filter((name) => name.endsWith('.ts'))
const sourceOf = (file) => readFileSync(`src/${file}`, 'utf8')
const importsOf = (file) =>
  [...sourceOf(file).matchAll(/(?:from |import\()'(\..*)\.js'/g)].map(([, path]) =>
    posix.join(file, '..', `${path}.ts`),
  )
const layerOf = (file) => {
  const folder = posix.dirname(file)
  return PARTS.includes(folder) ? layerOf(folder) : folder
}

test('only entry points lie outside the layers', () => {
  expect(files.filter((file) => !LAYERS.includes(layerOf(file))).sort()).toEqual([
    'core.ts',
    'index.ts',
    'matchers.ts',
    'plugin.ts',
    'setup.ts',
  ])
})

test.each(LAYERS)('%s imports only from the layers before it', (layer) => {
  const own = files.filter((file) => layerOf(file) === layer)
  const source = own.map(sourceOf).join('\n')
  const allowed = LAYERS.slice(0, LAYERS.indexOf(layer) + 1).filter(
    (other) => !BARRED[layer]?.includes(other),
  )

  expect(own.flatMap(importsOf).filter((file) => !allowed.includes(layerOf(file)))).toEqual([])
  expect(/from 'vitest['/]/.test(source)).toBe(layer.startsWith('vitest/'))
  if (PURE.includes(layer)) expect(source).not.toMatch(/from 'node:|\bprocess\.\w|\bglobalThis\b/)
})

test('no file imports itself by way of others', () => {
  const done = new Set()
  const cycles = []
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' -> '))
    else if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...path, file])
    done.add(file)
  }
  for (const file of files) visit(file, [])
  expect(cycles).toEqual([])
})

test('fs-extra is in the main process and the CLI, and never in a test worker', () => {
  const usesIt = (entry) => {
    const reached = new Set([entry])
    for (const file of reached) for (const next of importsOf(file)) reached.add(next)
    return [...reached].some((file) => sourceOf(file).includes("'fs-extra'"))
  }
  expect(
    ['index.ts', 'core.ts', 'setup.ts', 'matchers.ts', 'plugin.ts', 'cli/main.ts'].filter(usesIt),
  ).toEqual(['plugin.ts', 'cli/main.ts'])
})

test("Vitest's internals are used in one folder", () => {
  const internal = /__vitest_|snapshotState|TestRunner\.|VITEST_AROUND|filenamePattern|\.snapshot\.options/
  expect(
    files.filter((file) => layerOf(file) !== 'vitest/internals' && internal.test(sourceOf(file))),
  ).toEqual([])
})

test('code that runs in a test does not call the global JSON, on which the test may spy', () => {
  const inTests = files.filter(
    (file) => !/^(?:cli|housekeeping|record\/learn|vitest\/function-options)/.test(file),
  )
  expect(inTests.filter((file) => /\bJSON\.\w+\(/.test(sourceOf(file)))).toEqual([])
})

test('the tests mirror the source', () => {
  const folders = readdirSync('test', { recursive: true })
    .map((name) => posix.dirname(name.replaceAll('\\', '/')))
    .filter((folder) => ![...LAYERS, ...PARTS, '.', 'e2e', 'windows'].includes(folder))
  expect(folders).toEqual([])
})

// Vitest loads the package anew for every test file, and most files need little of it. So the code is bundled by
// folder, and each chunk loads when it is first used. A check is synchronous, so the chunks are CommonJS. The entry
// points are ES modules in front of them, and hand them Vitest, which cannot be required. tsc adds the declarations.
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { build } from 'rolldown'

const ENTRIES = { index: 'index', plugin: 'plugin', core: 'core', setup: 'setup', cli: 'cli/main' }
/**
 * The packages that are copied in, with their chunks. parse5 is ESM only, which Yarn PnP and older versions of Node
 * cannot require. Of the codec we need one function.
 */
const BUNDLED = { parse5: 'parse5', entities: 'parse5', '@jridgewell/sourcemap-codec': 'start' }
/** The chunks that are not a whole folder. The first holds all that a test file without goldens runs. */
const CHUNKS = {
  start:
    /^(?:support\/|vitest\/internals\/|capture\/(?:owner|keys)|vitest\/worker\/(?:attempt|attribution|needs-context|missing-fixtures|matchers)\.)/,
  verifiers: /^logs\/(?:verifiers|rule|match)\./,
  lines: /^engine\/(?:line-pattern|span|backtracking|captures|undecided)\./,
}

const packageOf = (id) => /^(?:@[^/]+\/)?[^/]+/.exec(id)[0]

function chunkOf(id) {
  const path = id.replaceAll('\\', '/')
  if (path.includes('/node_modules/')) return BUNDLED[packageOf(path.split('/node_modules/').at(-1))]
  const file = path.split('/src/').at(-1)
  if (!path.includes('/src/') || !file.includes('/') || file === 'cli/main.ts') return null
  return Object.keys(CHUNKS).find((name) => CHUNKS[name].test(file)) ?? file.split('/').slice(0, -1).join('-')
}

function loadOnFirstUse(code, { name }) {
  const lazyChunk = name === 'start' ? 'lazyChunk' : 'require("./start.cjs").lazyChunk'
  return code
    .replace(/^require\("\.\/[\w-]+\.cjs"\);\n/gm, '')
    .replace(
      /^(?:const|let) (\w+) = (require\("(?:vitest|\.\/(?!start\.|rolldown-)[\w-]+\.cjs)"\));$/gm,
      `let $1 = ${lazyChunk}(() => ($1 = $2));`,
    )
    .replaceAll('require("vitest")', 'require("./vitest-api.cjs").api')
    .replace('lazy("oxc-parser")', 'lazy("./oxc-parser.cjs")')
}

rmSync('dist', { recursive: true, force: true })
const { output } = await build({
  input: {
    ...Object.fromEntries(Object.entries(ENTRIES).map(([name, file]) => [`${name}-entry`, `src/${file}.ts`])),
    start: 'src/support/lazy-imports.ts',
  },
  platform: 'node',
  preserveEntrySignatures: 'allow-extension',
  external: (id) =>
    /^[\w@]/.test(id) && !id.startsWith('src/') && !/^\w:/.test(id) && !BUNDLED[packageOf(id)],
  plugins: [{ name: 'load-on-first-use', renderChunk: loadOnFirstUse }],
  output: {
    dir: 'dist/chunks',
    format: 'cjs',
    comments: false,
    minifyInternalExports: false,
    entryFileNames: '[name].cjs',
    chunkFileNames: '[name].cjs',
    codeSplitting: {
      includeDependenciesRecursively: false,
      groups: [{ debugName: 'folders', name: chunkOf }],
    },
  },
})

// oxc-parser is ESM only too. Its few lines of JavaScript are copied, and still load their binary from the installed
// package, whose version is therefore pinned.
await build({
  input: 'oxc',
  platform: 'node',
  transform: { define: { 'import.meta.url': 'INSTALLED' } },
  treeshake: { moduleSideEffects: false },
  plugins: [
    {
      name: 'parse-sync-only',
      resolveId: (id) => (id === 'oxc' ? id : null),
      load: (id) => (id === 'oxc' ? "export { parseSync } from 'oxc-parser'" : null),
    },
  ],
  output: {
    file: 'dist/chunks/oxc-parser.cjs',
    format: 'cjs',
    comments: false,
    intro: "const INSTALLED = require.resolve('oxc-parser')",
  },
})

writeFileSync('dist/chunks/vitest-api.cjs', 'exports.api = undefined\n')
for (const name of Object.keys(ENTRIES)) {
  const { exports } = output.find(({ fileName }) => fileName === `${name}-entry.cjs`)
  const usesVitest = name === 'index' || name === 'setup'
  const lines = [
    name === 'cli' && '#!/usr/bin/env node',
    "import { createRequire } from 'node:module'",
    usesVitest && "import * as vitest from 'vitest'",
    'const require = createRequire(import.meta.url)',
    usesVitest && "require('./chunks/vitest-api.cjs').api = vitest",
    `${exports.length > 0 ? `export const { ${exports.join(', ')} } = ` : ''}require('./chunks/${name}-entry.cjs')\n`,
  ]
  writeFileSync(`dist/${name}.js`, lines.filter(Boolean).join('\n'))
}

const licences = [...Object.keys(BUNDLED), 'oxc-parser'].map(
  (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`,
)
writeFileSync('dist/chunks/LICENSES.txt', licences.join('\n'))

// The JavaScript in dist. Vitest loads the package anew for every test file, and a few large modules load several
// times faster than one for each source file. tsc adds the declarations.
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'rolldown'

const { dependencies, optionalDependencies, peerDependencies } = JSON.parse(
  readFileSync('package.json', 'utf8'),
)

/** A CommonJS copy of a package that is an ES module, under the licences of all that is in it. */
function commonJsCopy(name, contained = []) {
  const licences = [name, ...contained].map(
    (one) => `/*! ${one}\n\n${readFileSync(`node_modules/${one}/LICENSE`, 'utf8')}*/`,
  )
  return {
    input: fileURLToPath(import.meta.resolve(name)),
    platform: 'node',
    // oxc-parser looks for its binary from its own place, which is still the installed package.
    transform: { define: { 'import.meta.url': 'INSTALLED' } },
    output: {
      file: `dist/${name}.cjs`,
      format: 'cjs',
      comments: false,
      postBanner: licences.join('\n'),
      intro: name in dependencies ? `const INSTALLED = require.resolve('${name}')` : '',
    },
  }
}

export default defineConfig([
  {
    input: {
      index: 'src/index.ts',
      plugin: 'src/plugin.ts',
      core: 'src/core.ts',
      setup: 'src/setup.ts',
      matchers: 'src/matchers.ts',
      cli: 'src/cli/main.ts',
    },
    platform: 'node',
    external: Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies }),
    output: { dir: 'dist', cleanDir: true, chunkFileNames: 'shared-[hash].js', comments: false },
  },
  commonJsCopy('parse5', ['entities']),
  commonJsCopy('oxc-parser'),
])

// The plugin's setup file. It gives the matchers to tests that import only from `vitest`.
import { lazy } from './support/lazy-imports.js'
import { isVmPool } from './vitest/internals/module-sources.js'
import { installAttribution } from './vitest/worker/attribution.js'
import { installMatchers } from './vitest/worker/matchers.js'
import { refuseMissingFixtures } from './vitest/worker/missing-fixtures.js'

type Matchers = typeof import('./vitest/worker/run-matcher.js')

installAttribution()
refuseMissingFixtures()

// This runs for every test file, and most use no matcher of ours. So their code is loaded at the first call, where
// `require` can load an ES module into the test's own context.
if (process.features.require_module && !process.versions.pnp && !isVmPool()) {
  const load = lazy<Matchers>('./matchers.js')
  installMatchers((...call) => load().runMatcher(...call))
} else {
  installMatchers((await import('./vitest/worker/run-matcher.js')).runMatcher)
}

// The plugin's setup file. It gives the matchers to tests that import only from `vitest`.

import './support/real-json.js'
import { lazy } from './support/lazy-imports.js'
import { isVmPool } from './vitest/internals/module-sources.js'
import { oncePerRunner } from './vitest/internals/runner-hooks.js'
import { countWaits } from './vitest/internals/worker-state.js'
import { installAttribution } from './vitest/worker/attempts/attribution.js'
import { refuseMissingFixtures } from './vitest/worker/fixtures/missing.js'
import { installMatchers } from './vitest/worker/matchers/install.js'
import { findsAll, projectOptions } from './vitest/worker/project.js'
import { installSnapshots } from './vitest/worker/snapshots/install.js'

type Matchers = typeof import('./matchers.js')

// This runs for every test file, and most use no matcher of ours. So their code is loaded at the first call, where
// `require` can load an ES module into the test's own context.
const canLoadLater = process.features.require_module && !process.versions.pnp && !isVmPool()
const loaded = canLoadLater ? undefined : await import('./matchers.js')
const load = loaded ? () => loaded : lazy<Matchers>('./matchers.js')

installAttribution()
refuseMissingFixtures()
installMatchers((...call) => load().runMatcher(...call))
if (findsAll()) oncePerRunner('waits', countWaits)
if (projectOptions().snapshots || findsAll()) installSnapshots(load)

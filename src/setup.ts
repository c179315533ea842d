// The plugin's setup file. It gives the matchers to tests that import only from `vitest`.
import { installAttribution } from './vitest/worker/attribution.js'
import { installMatchers } from './vitest/worker/matchers.js'
import { refuseMissingFixtures } from './vitest/worker/missing-fixtures.js'

installAttribution()
installMatchers()
refuseMissingFixtures()

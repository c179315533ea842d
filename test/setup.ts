// `src/setup.ts` loads the matchers from the build. The unit tests must run those of the source.
import '../src/index.js'
import { refuseMissingFixtures } from '../src/vitest/worker/fixtures/missing.js'

refuseMissingFixtures()

import { expect, test } from 'vitest-golden'
import { deploy, version } from './programs/deploy.js'

// DEMO_FAILURE=1 changes what the program prints, to show a failure report.
const files = process.env.DEMO_FAILURE ? ['index.html', 'app.mjs', 'app.css'] : ['index.html', 'app.js']

// The recording had `<< :uuid >>` twice. Naming both `release` by hand makes them the same id.
test('deploys', async ({ expectedOut, expectedErr: _, tmpDir }) => {
  const user = `user-${process.pid}`
  const id = await deploy({ outDir: tmpDir, user, files })

  const { captures } = expectedOut.vars({ user, version }).mutable('uuid', 'duration').match()
  expect(captures.release).toBe(id)
})

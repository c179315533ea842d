import { defineConfig } from 'vitest/config'
import { golden } from 'vitest-golden/plugin'

export default defineConfig({
  plugins: [golden({ strict: true, failOnOrphans: true, snapshots: true })],
  test: { include: ['*.test.ts', 'snapshots/*.test.ts'], testTimeout: 60_000 },
})

import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { createPlugin } from './src/vitest/host/plugin.js'

const source = (file) => fileURLToPath(new URL(`src/${file}`, import.meta.url))

export default defineConfig({
  plugins: [createPlugin({ strict: true, failOnOrphans: true }, new URL('test/setup.ts', import.meta.url))],
  resolve: {
    alias: [
      { find: /^vitest-golden$/, replacement: source('index.ts') },
      { find: /^vitest-golden\/core$/, replacement: source('core.ts') },
    ],
  },
  test: {
    maxWorkers: '100%',
    // Prompt libraries choose their symbols by this when they are imported.
    env: { TERM: 'xterm-256color' },
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/e2e', 'test/windows'],
          testTimeout: 60_000,
        },
      },
      {
        extends: true,
        test: {
          name: 'e2e',
          include: ['test/e2e/**/*.test.ts'],
          globalSetup: 'test/e2e/install.ts',
          testTimeout: 180_000,
        },
      },
    ],
  },
})

import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/windows/*.test.ts'],
    globalSetup: 'test/windows/install.ts',
    testTimeout: 300_000,
    // The files share one Wine prefix, which has one server at a time.
    fileParallelism: false,
    retry: { count: 3, condition: /Wine's server has crashed/ },
  },
})

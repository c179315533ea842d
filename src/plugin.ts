import type { Plugin } from 'vitest/config'
import { createPlugin } from './vitest/host/plugin.js'
import type { PluginOptions } from './vitest/options.js'

export type { FileNameInfo, PluginOptions } from './vitest/options.js'
// This also brings in the matchers' types, for tests that import only from `vitest`.
export type { GoldenMatchers } from './vitest/worker/matchers/install.js'

/**
 * Project-wide options, orphans, watch mode, a summary, and the matchers for plain `vitest` imports.
 * @example export default defineConfig({ plugins: [golden({ strict: true })] })
 */
export function golden(options: PluginOptions = {}): Plugin {
  return createPlugin(options, new URL('./setup.js', import.meta.url))
}

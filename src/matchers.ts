// What the plugin's setup file loads when a test first needs it.
export { runMatcher } from './vitest/worker/run-matcher.js'
export { checkSnapshot } from './vitest/worker/stores/snapshot/check.js'

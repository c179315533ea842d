// What the plugin's setup file loads when a test first needs it.
export { runMatcher } from './vitest/worker/matchers/run-matcher.js'
export { checkSnapshot } from './vitest/worker/snapshots/check.js'
export { saveSnapFile } from './vitest/worker/snapshots/save.js'

// The plugin's setup file. It gives the matchers to tests that import only from `vitest`.
import { installMatchers } from './vitest/matchers.js'

installMatchers()

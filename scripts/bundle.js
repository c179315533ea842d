// Vitest imports the package anew for every test file, and each module costs Node about a millisecond.
// So the JavaScript is bundled into a few chunks, and tsc emits only the declarations.
import { build } from 'rolldown'

await build({
  input: {
    index: 'src/index.ts',
    plugin: 'src/plugin.ts',
    core: 'src/core.ts',
    setup: 'src/setup.ts',
    cli: 'src/cli/main.ts',
  },
  platform: 'node',
  external: [/^vitest(\/|$)/],
  output: {
    dir: 'dist',
    cleanDir: true,
    comments: false,
    chunkFileNames: 'chunks/[name].js',
    codeSplitting: {
      groups: [{ name: 'base', test: /src[\\/](?!vitest|cli)\w+[\\/]|src[\\/]vitest[\\/][\w-]+\.ts/ }],
    },
  },
})

import { test, writeTree } from 'vitest-golden'

test('reports type errors', async ({ transcript, tmpDir }) => {
  await writeTree(tmpDir, { 'main.ts': "const port: number = '80'\nconsole.lg(port)\n" })
  await transcript.run('tsc', ['--strict', '--noEmit', 'main.ts'])
})

import { spawnSync } from 'node:child_process'
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'rolldown'
import { expect, test } from 'vitest-golden'

const inRepository = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url))

// A tenth of 100 MB in a tenth of a 1 GB heap.
const SCRIPT = String.raw`
  import { compare, record } from './core.mjs'
  const line = (_, at) => 'INFO worker handled request ' + at + ' for /api/items\n'
  const output = Array.from({ length: 200_000 }, line).join('')
  const golden = output.replace(' 100000 for', ' 100000 from')
  console.log(compare(golden, output).report)
  console.log('recorded:', record(output, { previous: golden }) === output)
`

test('one changed word in a large output is reported and recorded within a small heap', async ({
  tmpDir,
}) => {
  await build({
    input: inRepository('src/core.ts'),
    platform: 'node',
    output: { file: join(tmpDir, 'core.mjs') },
  })
  symlinkSync(inRepository('node_modules'), join(tmpDir, 'node_modules'), 'junction')
  const flags = ['--max-old-space-size=102', '--max-semi-space-size=2', '--input-type=module']
  const { stdout, stderr } = spawnSync(process.execPath, [...flags, '-e', SCRIPT], {
    cwd: tmpDir,
    encoding: 'utf8',
  })
  expect(stderr).not.toContain('out of memory')
  expect(stdout).toContain('- 100001        | INFO worker handled request 100000 from /api/items')
  expect(stdout).toContain('recorded: true')
})

// `npm run examples`: learns a flaky golden and flaky snapshots, records the other examples, checks them, and shows a failure report and a list of changes.
import { cpSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'

// The tour deletes and rewrites goldens, so it works on a copy. Inside the package, the copy can import it by name.
const copy = join(import.meta.dirname, '../.tour')
const remove = (path) => rmSync(join(copy, path), { recursive: true, force: true })
remove('.')
process.on('exit', () => remove('.'))
cpSync(import.meta.dirname, copy, { recursive: true })

const options = { cwd: copy, preferLocal: true, stdio: 'inherit', reject: false }

async function step(title, expectedExit, [command, ...args], env) {
  console.log(`\n=== ${title}: ${[command, ...args].join(' ')}\n`)
  const { exitCode } = await execa(command, args, { ...options, env })
  if (exitCode === expectedExit) return
  console.error(`Expected exit code ${expectedExit}, but got ${exitCode}.`)
  process.exit(1)
}

// The other goldens have hand edits, which recording keeps.
for (const name of ['git', 'prompt', 'queue', 'server', 'tsc']) remove(`__golden__/${name}.test.ts`)
await step('Record a program whose output varies', 0, ['vitest', 'run', 'queue', '--update'])
await step('That golden is flaky', 1, ['vitest', 'run', 'queue'])
await step('Learn what varies', 0, ['node', '../dist/cli.js', 'learn', 'queue', '--runs', '8'])
await step('Now it is stable', 0, ['vitest', 'run', 'queue'])

remove('snapshots/__snapshots__')
writeFileSync(join(copy, 'no-plugin.config.js'), 'export default {}\n')
const withoutPlugin = ['vitest', 'run', 'snapshots', '--config', 'no-plugin.config.js']
await step("Without the plugin, record Vitest's own snapshots", 0, [...withoutPlugin, '--update'])
await step('They are flaky too', 1, withoutPlugin)
await step('With the plugin, mend them', 0, ['node', '../dist/cli.js', 'learn', 'snapshots'])

await step('Record the others', 0, ['vitest', 'run', '--update'])
await step('Check, with new temp directories and ids', 0, ['vitest', 'run'])
await step('Check without Vitest', 0, ['node', '--test', 'without-vitest.js'])
await step('Fail on purpose', 1, ['vitest', 'run', 'deploy'], { DEMO_FAILURE: '1' })
await step(
  'Find a bug among 40 changed snapshots',
  0,
  ['node', '../dist/cli.js', 'changes', '--run', 'compiler'],
  { DEMO_FAILURE: '1' },
)
await step('Discard the pending results', 0, ['node', '../dist/cli.js', 'reject'])

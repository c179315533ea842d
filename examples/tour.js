// `npm run examples`: learns a flaky golden and flaky snapshots, records the other examples, checks them, and shows one failure report.
import { rmSync } from 'node:fs'
import { execa } from 'execa'

const options = { cwd: import.meta.dirname, preferLocal: true, stdio: 'inherit', reject: false }

async function step(title, expectedExit, [command, ...args], env) {
  console.log(`\n=== ${title}: ${[command, ...args].join(' ')}\n`)
  const { exitCode } = await execa(command, args, { ...options, env })
  if (exitCode === expectedExit) return
  console.error(`Expected exit code ${expectedExit}, but got ${exitCode}.`)
  process.exit(1)
}

// The other goldens have hand edits, which recording keeps.
for (const name of ['git', 'prompt', 'queue', 'server', 'tsc']) {
  rmSync(new URL(`__golden__/${name}.test.ts`, import.meta.url), { recursive: true, force: true })
}
await step('Record a program whose output varies', 0, ['vitest', 'run', 'queue', '--update'])
await step('That golden is flaky', 1, ['vitest', 'run', 'queue'])
await step('Learn what varies', 0, ['node', '../dist/cli.js', 'learn', 'queue', '--runs', '5'])
await step('Now it is stable', 0, ['vitest', 'run', 'queue'])

rmSync(new URL('snapshots/__snapshots__', import.meta.url), { recursive: true, force: true })
await step("Record Vitest's own snapshots of ids and times", 0, ['vitest', 'run', 'snapshots', '--update'])
await step('They are flaky too', 1, ['vitest', 'run', 'snapshots'])
await step('Mend them', 0, ['node', '../dist/cli.js', 'learn', 'snapshots'])

await step('Record the others', 0, ['vitest', 'run', '--update'])
await step('Check, with new temp directories and ids', 0, ['vitest', 'run'])
await step('Check without Vitest', 0, ['node', '--test', 'without-vitest.js'])
await step('Fail on purpose', 1, ['vitest', 'run', 'deploy'], { DEMO_FAILURE: '1' })
await step('Discard the pending result', 0, ['node', '../dist/cli.js', 'reject'])

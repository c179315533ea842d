// A tree beside a plain loop over its files, and a command beside execa.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { compare, readTree, record } from 'vitest-golden/core'
import { lines, project, race, row, run, timed } from './measure.js'

export async function largeTree() {
  const files = Array.from({ length: 5000 }, (_, id) => [
    `tree/${id % 50}/${id}.js`,
    lines(20, (at) => `export const name${at} = 'line ${at} of file ${id}'`),
  ])
  const dir = join(project(Object.fromEntries(files)), 'tree')
  const golden = record(await readTree(dir))
  const { ours, peer } = await race({
    ours: timed(async () => {
      if (!compare(golden, await readTree(dir)).pass) throw new Error('The verdict is wrong.')
    }),
    peer: timed(() =>
      readdirSync(dir, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8')),
    ),
  })
  return row('A tree of 5,000 files, read and checked', ours, 'only reading them', peer, 2)
}

/** A contender that times `work` inside a real test, which has `fixture`. */
function inTest(imports, fixture, work) {
  const root = project({
    'a.test.js': `${imports}
      test('runs', { timeout: 120_000 }, async ({ ${fixture} }) => {
        const started = performance.now()
        ${work}
        console.log('took', performance.now() - started)
      })`,
  })
  const vitest = (...args) =>
    run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args], { cwd: root })
  vitest('-u')
  return () => ({ seconds: /took (\S+)/.exec(vitest().output)[1] / 1000 })
}

const withTranscript = (work) => inTest("import { test } from 'vitest-golden'", 'transcript', work)
const without = (imports, work) => inTest(`import { test } from 'vitest'; ${imports}`, 'task', work)
const times = (count, call) => `for (let count = 0; count < ${count}; count++) await ${call}`

export async function manyCommands() {
  const { ours, peer } = await race({
    ours: withTranscript(times(200, "transcript.run('echo', ['hello'])")),
    peer: without("import { execa } from 'execa'", times(200, "execa('echo', ['hello'])")),
  })
  return row('200 commands with `run`', ours, 'execa', peer, 1.1)
}

export async function terminalCommands() {
  const rows = []
  for (const [count, what, command] of [
    [200, 'one line', "'echo', ['hello']"],
    [10, '20,000 lines', "'seq', ['20000']"],
    [20, 'Node', "'node', ['-p', '1']"],
  ]) {
    const { ours, peer } = await race({
      ours: withTranscript(times(count, `transcript.run(${command}, { tty: true })`)),
      peer: without(
        "import { spawn } from '@lydell/node-pty'",
        times(
          count,
          `new Promise((done) => { const pty = spawn(${command}); let all = ''; pty.onData((text) => all += text); pty.onExit(done) })`,
        ),
      ),
    })
    rows.push(row(`${count} commands under \`tty\`: ${what}`, ours, 'node-pty alone', peer, 1.5))
  }
  return rows
}

export async function longWait() {
  const waiting = (count) =>
    withTranscript(`const command = transcript.start('sh', ['-c', 'seq ${count}; echo ready; cat'], { output: false })
      await command.waitFor(/ready\\n/)`)
  const { ours, peer } = await race({ ours: waiting(5e6), peer: waiting(5e5) })
  return row('`waitFor` after 5,000,000 lines', ours, 'a tenth of them', peer, 15)
}

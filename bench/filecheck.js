// `vitest-golden check` beside LLVM's FileCheck, each in its own syntax.
import { spawnSync } from 'node:child_process'
import { lines, project, race, row, run } from './measure.js'

const COUNT = 100_000

const start = (at) => `[build] step ${at} of ${COUNT}: compiled the module`

export async function fileCheck() {
  const peerName = ['FileCheck-14', 'FileCheck'].find((name) => spawnSync(name, ['--version']).status === 0)
  if (!peerName) return []

  const cwd = project({
    'output.txt': lines(
      COUNT,
      (at) => `${start(at)} /var/cache/build/${(at * 7919).toString(36)}/index.js in ${at % 977}ms`,
    ),
    'golden.out': lines(COUNT, (at) => `${start(at)} << ... >> in << /[0-9]+/ >>ms`),
    'checks.txt': lines(COUNT, (at) => `CHECK${at ? '-NEXT' : ''}: ${start(at)} {{.*}} in {{[0-9]+}}ms`),
  })
  const cli = ['node_modules/vitest-golden/dist/cli.js', 'check', 'golden.out', 'output.txt']
  const { ours, peer } = await race(
    {
      ours: () => run(process.execPath, cli, { cwd }),
      peer: () => run(peerName, ['checks.txt', '--input-file', 'output.txt', '--match-full-lines'], { cwd }),
    },
    3,
  )
  return row('100,000 lines with a wildcard and a regex', ours, peerName, peer, 0.1)
}

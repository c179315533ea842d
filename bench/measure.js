import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'

process.setMaxListeners(0)

export const repository = dirname(import.meta.dirname)
const ROUNDS = Number(process.env.ROUNDS ?? 5)

export const lines = (count, line) => Array.from({ length: count }, (_, at) => `${line(at)}\n`).join('')

/** A project with the package that is built in `checkout`, as a user would have it. It is removed at exit. */
export function project(files, checkout = repository) {
  const root = mkdtempSync(join(tmpdir(), 'golden-bench-'))
  process.on('exit', () => rmSync(root, { recursive: true, force: true }))
  for (const name of ['dist', 'package.json']) {
    cpSync(join(checkout, name), join(root, 'node_modules/vitest-golden', name), { recursive: true })
  }
  for (const name of readdirSync(join(repository, 'node_modules')).filter(
    (entry) => !entry.startsWith('.'),
  )) {
    symlinkSync(join(repository, 'node_modules', name), join(root, 'node_modules', name))
  }
  for (const [name, content] of Object.entries({ 'package.json': '{ "type": "module" }', ...files })) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  return root
}

/** Runs a command that must end with `exitCode`, and times it. */
export function run(command, args, { cwd, exitCode = 0 } = {}) {
  const env = { PATH: process.env.PATH, NO_COLOR: '1' }
  const started = performance.now()
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  })
  const seconds = (performance.now() - started) / 1000
  if (status !== exitCode)
    throw new Error(`${command} ${args.join(' ')} ended with ${status}:\n${stderr.slice(-2000)}`)
  return { seconds, stdout, output: stdout + stderr }
}

/** The median of each contender, which gives its own `seconds`. They take turns, so that a busy moment slows all alike. */
export async function race(contenders, rounds = ROUNDS) {
  const results = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]))
  for (let round = 0; round < rounds; round++) {
    for (const [name, contender] of Object.entries(contenders)) results[name].push(await contender())
  }
  const median = (all) => all.sort((a, b) => a.seconds - b.seconds)[Math.floor(all.length / 2)]
  return Object.fromEntries(Object.entries(results).map(([name, all]) => [name, median(all)]))
}

/** A contender that works in this process. */
export const timed = (work) => async () => {
  const started = performance.now()
  await work()
  return { seconds: (performance.now() - started) / 1000 }
}

/** A row of the table: how our figure compares with the peer's, and the most that it should be. */
export function row(work, ours, peerName, peer, target, unit = 'seconds') {
  const shown = (result) =>
    unit === 'seconds' ? `${result.seconds.toFixed(2)} s` : `${result[unit].toFixed(0)} ${unit}`
  const ratio = ours[unit] / peer[unit]
  const missed = ratio > target ? ', **missed**' : ''
  return `| ${work} | ${shown(ours)} | ${peerName} | ${shown(peer)} | **${Number(ratio.toPrecision(ratio < 1 ? 2 : 3))}x** | ${target ? `${target}x${missed}` : ''} |`
}

import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { vi } from 'vitest'
import { expect, writeTree } from 'vitest-golden'
import { CommandLog } from '../../src/commands/command-log.js'
import { isRunning, settings, test, textOf } from './with-log.js'

const node = (log, code, options = {}, maxBytes = 1e6) => log.run('node', ['-e', code], options, maxBytes)

test('a command starts in a clean environment', async ({ log, tmpDir }) => {
  const envOf = async (options) =>
    JSON.parse((await node(log, 'console.log(JSON.stringify(process.env))', options)).stdout)
  const { HOME, PATH, TMPDIR: _, ...rest } = await envOf({ env: { OWN: '1', LANG: undefined } })
  expect(rest).toEqual({ OWN: '1', TZ: 'UTC', COLUMNS: '80' })
  expect(PATH.split(':')[0]).toBe(join(process.cwd(), 'node_modules/.bin'))
  expect([existsSync(HOME), HOME.startsWith(tmpDir), HOME === process.env.HOME]).toEqual([true, false, false])
  expect(await envOf({ inheritEnv: true })).toMatchObject({ VITEST: 'true', HOME: process.env.HOME })
  await log.stop()
  expect(existsSync(HOME)).toBe(false)
})

test('stdin is closed, or holds the input', async ({ log }) => {
  expect(await log.run('cat', [], {}, 1e6)).toEqual({ stdout: '', stderr: '', exitCode: 0 })
  expect(await log.run('cat', [], { input: '$(x) é' }, 1e6)).toMatchObject({ stdout: '$(x) é' })
  expect(await log.run('true', [], { input: 'x'.repeat(1e6) }, 1e6)).toMatchObject({ exitCode: 0 })
})

test.for(['apart', 'merged'])('the streams are real pipes, %s', async (streams, { log }) => {
  const script = 'sleep 0.05; cat /dev/stdin; echo b >/dev/stderr; test -p /dev/stdout'
  expect(await log.run('sh', ['-c', script], { input: 'a\n', streams }, 1e6)).toEqual(
    streams === 'apart'
      ? { stdout: 'a\n', stderr: 'b\n', exitCode: 0 }
      : { stdout: 'a\nb\n', stderr: '', exitCode: 0 },
  )
})

test('a program that prints 1 MB and exits loses nothing that it has written', async ({ log }) => {
  const code = 'fs.writeFileSync(1, "x".repeat(1e6)); process.exit(3)'
  expect(await node(log, code, {}, 2e6)).toEqual({ stdout: 'x'.repeat(1e6), stderr: '', exitCode: 3 })
})

test("the project's own bin comes before PATH, and needs no executable bit", async ({ tmpDir }) => {
  await writeTree(tmpDir, {
    'package.json': '{ "bin": { "git": "cli.js", "unbuilt": "dist/cli.js" } }',
    'cli.js': '#!/usr/bin/env node\nconsole.log("ours", process.argv[2])',
  })
  const log = new CommandLog(tmpDir, tmpDir, settings)
  await log.run('git', ['status'], {}, 1e6)
  await expect(log.run('unbuilt', [], {}, 1e6)).rejects.toThrow('Build the project first')
  await log.stop()
  expect(textOf(log)).toBe('$ git status\nours status\n')
})

test('output: false keeps only the line and the ending', async ({ log }) => {
  const result = await log.run('sh', ['-c', 'echo $$; exit 2'], { output: false }, 1e6)
  expect([result.stdout, textOf(log)]).toEqual([
    expect.stringMatching(/^\d+\n$/),
    "$ sh -c 'echo $$; exit 2'\n[exit 2]\n",
  ])
})

test('as YAML, output that is no mapping or list stays as it is', async ({ log }) => {
  for (const text of ['Build #12 passed', 'a:   1 # why'])
    await log.run('cat', [], { input: `${text}\n` }, 1e6)
  expect(log.text({ exact: false, ansi: 'strip', normalize: 'yaml' })).toBe(
    '$ cat\nBuild #12 passed\n\n$ cat\na: 1\n',
  )
})

test('merged streams keep their order', async ({ log }) => {
  const { stdout, stderr } = await node(
    log,
    'for (let n = 0; n < 500; n++) console[n % 2 ? "log" : "error"](n)',
    { streams: 'merged' },
  )
  expect([stdout, stderr]).toEqual([Array.from({ length: 500 }, (_, n) => `${n}\n`).join(''), ''])
})

test('commands that overlap stand in the order of their start', async ({ log }) => {
  await Promise.all([
    log.run('sh', ['-c', 'until [ -e go ]; do sleep 0.01; done; kill $$'], {}, 1e6),
    log.run('touch', ['go'], {}, 1e6),
  ])
  expect(textOf(log)).toBe(
    "$ sh -c 'until [ -e go ]; do sleep 0.01; done; kill $$'\n[signal SIGTERM]\n\n$ touch go\n",
  )
})

test('fake timers do not hold a command up', async ({ log, onTestFinished }) => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  await expect(log.run('sleep', ['60'], { timeout: 30 }, 1e6)).rejects.toThrow('did not end within 30 ms')
})

test.for([
  ['no-such-tool', [], {}, '$ no-such-tool: the command "no-such-tool" was not found'],
  ['git status', [], {}, 'There is no shell: pass the arguments as a list'],
  ['./plain', [], {}, 'Check that it is executable'],
  ['true', [], { cwd: 'nope' }, 'nope" is no directory'],
  ['true', [1], {}, 'a list of strings'],
  ['true', [], { shell: true }, '"shell"'],
  ['yes', [], {}, 'printed more than maxBytes (1000 bytes)'],
  ['yes', [], { streams: 'merged' }, 'printed more than maxBytes (1000 bytes)'],
])('%s %j %j is refused, and leaves no text', async ([command, args, options, says], { log, tmpDir }) => {
  await writeTree(tmpDir, { plain: '' })
  await expect(log.run(command, args, options, 1000)).rejects.toThrow(says)
  expect(textOf(log)).toBe('')
})

const starts = (options) =>
  `const child = child_process.spawn('sleep', ['60'], ${JSON.stringify(options)}); child.unref(); console.log(child.pid)`

test.runIf(process.platform === 'linux').for([{ stdio: 'inherit' }, { stdio: 'ignore', detached: true }])(
  'a child started with %j ends with a timeout, or with the test',
  async (options, { log }) => {
    const error = await node(log, `${starts(options)}; setInterval(() => {}, 1000)`, { timeout: 1500 }).catch(
      (error) => error,
    )
    const [, first] = /did not end within 1500 ms.*\n\D*(\d+)/.exec(error.message)
    await expect.poll(() => isRunning(first)).toBe(false)

    const second = Number((await node(log, starts(options), { inheritEnv: true })).stdout)
    const third = Number((await node(log, starts(options))).stdout)
    expect(isRunning(second)).toBe(true)
    await log.stop()
    await expect.poll(() => isRunning(second) || isRunning(third)).toBe(false)
  },
)

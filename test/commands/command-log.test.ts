import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { vi } from 'vitest'
import { test as base, expect, writeTree } from 'vitest-golden'
import { CommandLog } from '../../src/commands/command-log.js'

const test = base.extend({
  log: async ({ tmpDir }, use) => {
    const log = new CommandLog(tmpDir, process.cwd())
    await use(log)
    log.stop()
  },
})
const node = (log, code, options = {}, maxBytes = 1e6) => log.run('node', ['-e', code], options, maxBytes)
const textOf = (log) => log.text({ exact: false, ansi: 'strip', normalize: undefined })
// A zombie has ended too.
const isRunning = (pid) =>
  existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))

test('a command starts in a clean environment', async ({ log, tmpDir }) => {
  const envOf = async (options) =>
    JSON.parse((await node(log, 'console.log(JSON.stringify(process.env))', options)).stdout)
  const { HOME, PATH, TMPDIR: _, ...rest } = await envOf({ env: { OWN: '1', LANG: undefined } })
  expect(rest).toEqual({ OWN: '1', TZ: 'UTC', COLUMNS: '80' })
  expect(PATH.split(':')[0]).toBe(join(process.cwd(), 'node_modules/.bin'))
  expect([existsSync(HOME), HOME.startsWith(tmpDir), HOME === process.env.HOME]).toEqual([true, false, false])
  expect(await envOf({ inheritEnv: true })).toMatchObject({ VITEST: 'true', HOME: process.env.HOME })
  log.stop()
  expect(existsSync(HOME)).toBe(false)
})

test('stdin is closed, or holds the input', async ({ log }) => {
  expect(await log.run('cat', [], {}, 1e6)).toEqual({ stdout: '', stderr: '', exitCode: 0 })
  expect(await log.run('cat', [], { input: '$(x) é' }, 1e6)).toMatchObject({ stdout: '$(x) é' })
  expect(await log.run('true', [], { input: 'x'.repeat(1e6) }, 1e6)).toMatchObject({ exitCode: 0 })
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
    log.stop()
    await expect.poll(() => isRunning(second) || isRunning(third)).toBe(false)
  },
)

// TTY_RUNS=200 gives the long form of the tests that nothing is lost.
import { expect } from 'vitest'
import { keys } from 'vitest-golden'
import { test, textOf } from './with-log.js'

const RUNS = Number(process.env.TTY_RUNS ?? 3)
const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms)
const start = (log, code, tty = true) => log.start('node', ['-e', code], { tty }, 1e7)

test('the section holds the final screen, with what scrolled off', async ({ log }) => {
  const script =
    'test -t 0 -a -t 1 -a -t 2 && stty size; printf "1%%\\r\\033[31m99%%\\033[0m\\nb\\nc\\n" >&2; exit 4'
  const result = await log.run('sh', ['-c', script], { tty: { columns: 30, rows: 2 } }, 1e6)
  expect(result).toEqual({ stdout: '2 30\n99%\nb\nc\n', stderr: '', exitCode: 4 })
  expect(textOf(log, 'styled')).toContain('2 30\n[red]99%[/]\nb\nc\n[exit 4]\n')
})

test('screen() shows what is there now, and the program hears of a new size', async ({ log }) => {
  const program = start(
    log,
    `const { stdout } = process, draw = () => stdout.write('\\x1b[H\\x1b[2J' + '='.repeat(stdout.columns - 1) + '|')
    stdout.on('resize', draw); draw(); setInterval(() => {}, 1000)`,
    { columns: 5 },
  )
  await program.waitFor('|')
  expect(program.screen().trimEnd()).toBe('====|')
  program.resize(9, 3)
  await program.waitFor('|')
  expect(program.screen().trimEnd()).toBe('========|')
  expect(() => program.resize(0, 3)).toThrow('from 1 to 10000')
})

test('Ctrl-C is a signal, and end() is Ctrl-D', async ({ log }) => {
  const first = log.start('sh', ['-c', 'echo Name?; exec cat'], { tty: true }, 1e6)
  await first.answer('Name?', keys.ctrlC)
  await first.exited
  await log.run('wc', ['-c'], { tty: true, input: 'ab' }, 1e6)
  expect(textOf(log)).toMatch(/Name\?\n\^C\n(?:.*\n)?\[signal SIGINT\]\n\n\$ wc -c\nab *2\n$/)
})

test('a program that asks where the cursor is gets an answer', async ({ log }) => {
  const code = `process.stdin.setRawMode(true).once('data', (data) => process.exit(Number(/(\\d+)R/.exec(data)[1]))); process.stdout.write('abcd\\x1b[6n')`
  expect(await start(log, code).exited).toMatchObject({ exitCode: 5 })
})

test.for([0, 250])(
  'no output is lost while the test blocks for %i ms',
  { timeout: RUNS * 20_000 },
  async (ms, { log }) => {
    for (let run = 0; run < RUNS; run++) {
      // The short output fits the terminal's buffer, so its program ends while the test is blocked.
      const length = run % 2 ? 500 : 20_000
      const program = log.start('seq', [String(length)], { tty: true }, 1e7)
      if (run % 3) await program.waitFor('1')
      block(ms)
      const expected = Array.from({ length }, (_, at) => `${at + 1}\n`).join('')
      expect((await program.exited).stdout === expected, `run ${run}`).toBe(true)
    }
  },
)

test.for([0, 250])(
  'no key is lost to a program that reads late, while the test blocks for %i ms',
  { timeout: RUNS * 20_000 },
  async (ms, { log }) => {
    const code = `console.log('Keys?')
    setTimeout(() => {
      const got = []
      process.stdin.setRawMode(true).on('data', (key) => {
        if (key == '\\r') console.log(JSON.stringify(got)), process.exit()
        got.push(String(key))
        process.stdout.write('.')
      })
    }, 30)`
    for (let run = 0; run < RUNS; run++) {
      const program = start(log, code)
      const answered = program.answer('Keys?', ['aé', keys.down, keys.ctrlC, keys.enter])
      setTimeout(() => block(ms), run % 90)
      await answered
      expect((await program.exited).stdout).toBe('Keys?\n....["a","é","\\u001b[B","\\u0003"]\n')
    }
  },
)

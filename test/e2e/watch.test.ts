import { setTimeout as sleep } from 'node:timers/promises'
import { expect, onTestFinished, test, vi } from 'vitest'
import { config, project } from './project.js'

// Each run of a test file adds its letter to `runs`.
const file = (letter, output) => `
  import { appendFileSync } from 'node:fs'
  import { test } from 'vitest-golden'
  test('t', ({ expectedOut }) => { appendFileSync('runs', '${letter}'); console.log(${output}) })`

// Vitest takes keys only from a terminal, so its input is made to look like one.
const TERMINAL =
  'data:text/javascript,Object.assign(process.stdin, { isTTY: true, setRawMode() { return this } })'

function watch(app, ...args) {
  const child = app.vitest(['--watch', ...args], { nodeOptions: ['--import', TERMINAL] })
  onTestFinished(async () => {
    child.kill()
    await child
  })
  let output = ''
  child.all.on('data', (chunk) => {
    output += chunk
  })
  /** Waits until that many runs have ended, and then for any that should not follow. */
  const settled = async (count) => {
    await vi.waitFor(() => expect(output.match(/(Waiting|Watching) for file changes/g)).toHaveLength(count), {
      timeout: 60_000,
    })
    await sleep(1500)
    return app.read('runs')
  }
  return { settled, press: (key) => child.stdin.write(key), printed: () => output }
}

test('an edited or deleted golden reruns only its file, and u updates', async () => {
  const app = project({
    'vitest.config.js': config({}, ''),
    'a.test.js': file('a', '"a 2"'),
    'b.test.js': file('b', '"b"'),
    '__golden__/a.test.js/t.out': 'a 2\n',
    '__golden__/b.test.js/t.out': 'b\n',
  })
  const { settled, press } = watch(app)
  expect(await settled(1)).toMatch(/^(ab|ba)$/)

  app.write('__golden__/a.test.js/t.out', 'was << :int >>\n')
  expect(await settled(2)).toMatch(/^..a$/)

  press('u')
  expect(await settled(3)).toMatch(/^..aa$/)
  expect(app.read('__golden__/a.test.js/t.out')).toBe('a << :int >>\n')

  app.remove('__golden__/b.test.js/t.out')
  expect(await settled(4)).toMatch(/^..aab$/)
  expect(app.exists('__golden__/b.test.js/t.out')).toBe(false)
})

test('our own writes cause no loop, even when the output never settles', async () => {
  const app = project({ 'vitest.config.js': config({}, ''), 'a.test.js': file('a', 'Math.random()') })
  const { settled } = watch(app, '-u')
  expect(await settled(1)).toBe('a')
  app.write('__golden__/a.test.js/t.out', 'edited\n')
  expect(await settled(2)).toBe('aa')
  expect(app.read('__golden__/a.test.js/t.out')).toMatch(/^0\./)
})

test('nor do those of an inline golden, and the next run sees the new source', async () => {
  const app = project({
    'vitest.config.js': config({}, ''),
    'a.test.js': file('a', 'expectedOut.inline() && Math.random()'),
  })
  const { settled, press } = watch(app, '-u')
  expect(await settled(1)).toBe('a')
  const first = app.read('a.test.js')
  press('a')
  expect(await settled(2)).toBe('aa')
  expect([first, app.read('a.test.js')]).toEqual([
    expect.stringContaining('inline(`0.'),
    expect.not.stringContaining(first),
  ])
  app.write('a.test.js', first)
  expect(await settled(3)).toBe('aaa')
})

test('without the plugin, an inline write causes one more run, which passes', async () => {
  const app = project({ 'a.test.js': file('a', 'expectedOut.inline() && "word"') })
  const { settled, printed } = watch(app, '-u')
  expect([await settled(2), app.read('a.test.js')]).toEqual(['aa', expect.stringContaining('inline(`word`)')])
  expect(printed()).not.toContain('FAIL')
})

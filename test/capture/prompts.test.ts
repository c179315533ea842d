import { once } from 'node:events'
import { stdin } from 'node:process'
import { createInterface } from 'node:readline/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import * as clack from '@clack/prompts'
import * as inquirer from '@inquirer/prompts'
import prompts from 'prompts'
import { afterAll, afterEach, beforeEach, vi } from 'vitest'
import { describe, expect, keys, test } from 'vitest-golden'

const COLOURS = ['red', 'green', 'blue']
const ask = () => createInterface({ input: process.stdin, output: process.stdout })

/** Each asks for a name and a colour, and gives undefined for a cancel. */
const LIBRARIES = {
  async clack() {
    const name = await clack.text({ message: 'Name?' })
    if (clack.isCancel(name)) return undefined
    const spinner = clack.spinner()
    spinner.start('Working')
    await sleep(100)
    spinner.stop('Worked')
    return [name, await clack.select({ message: 'Colour?', options: COLOURS.map((value) => ({ value })) })]
  },
  async inquirer() {
    const name = await inquirer.input({ message: 'Name?' }).catch(() => undefined)
    return name && [name, await inquirer.select({ message: 'Colour?', choices: COLOURS })]
  },
  async prompts() {
    const { name, colour } = await prompts([
      { type: 'text', name: 'name', message: 'Name?' },
      {
        type: 'select',
        name: 'colour',
        message: 'Colour?',
        choices: COLOURS.map((value) => ({ title: value, value })),
      },
    ])
    return name && [name, colour]
  },
}

const state = () => [
  ...[stdin, process.stdout, process.stderr].flatMap((stream) => [
    stream.isTTY,
    stream.columns,
    stream.setRawMode,
    stream.cursorTo,
    stream.listenerCount('resize'),
  ]),
  process.env.CI,
  process.env.TERM,
]
const before = state()
afterAll(() => expect(state()).toEqual(before))

describe.for(Object.keys(LIBRARIES))('%s', (name) => {
  test('is answered', async ({ capture, expectedOut: _, skip }) => {
    skip(name === 'prompts' && process.platform === 'win32', 'it has other symbols on Windows')
    capture.tty()
    const running = LIBRARIES[name]()
    await capture.answer('Name?', ['Adx', keys.backspace, 'a', keys.enter])
    await capture.answer(/Col.ur/, keys.down + keys.down + keys.up + keys.enter)
    expect(await running).toEqual(['Ada', 'green'])
  })

  test('is cancelled', async ({ capture }) => {
    capture.tty()
    capture.answer('Name?', keys.ctrlC)
    expect(await LIBRARIES[name]()).toBeUndefined()
  })

  test.fails('is left open by a test that throws', async ({ capture }) => {
    capture.tty()
    LIBRARIES[name]()
    await capture.answer('Name?', 'A')
    throw new Error('boom')
  })
})

describe.for(['clack', 'inquirer'])('without a terminal, %s', (name) => {
  test.concurrent.for(['Ada', 'Lin'])('is fed %s', async (who, { capture }) => {
    capture.stdin(`${who}\r`)
    expect(await (name === 'clack' ? clack.text : inquirer.input)({ message: 'Name?' })).toBe(who)
  })
})

test('a spinner needs no input', async ({ capture }) => {
  const spinner = clack.spinner()
  spinner.start('Working')
  await sleep(10)
  spinner.stop('Worked')
  expect(capture.read().out).toContain('Worked')
})

describe('readline', () => {
  test('gets a line for each question, however late', async ({ capture }) => {
    capture.stdin('a\nb\r\nc\n')
    const [first, answers] = [ask(), []]
    for (const _ of 'ab') answers.push(await sleep(10).then(() => first.question('? ')))
    first.close()
    const second = ask()
    answers.push(await second.question('? '))
    await sleep(10)
    capture.stdin('d\n')
    answers.push(await second.question('? '))
    await once(second, 'close')
    expect(answers).toEqual(['a', 'b', 'c', 'd'])
  })

  test.for([true, false])(
    'is answered under fake timers, with tty %s',
    async (tty, { capture, onTestFinished }) => {
      vi.useFakeTimers()
      onTestFinished(() => void vi.useRealTimers())
      if (tty) capture.tty()
      const readline = ask()
      for (const word of ['one', 'two']) capture.answer('Word?', word + keys.enter)
      expect([await readline.question('Word? '), await readline.question('Word? ')]).toEqual(['one', 'two'])
      readline.close()
    },
  )
})

test('a program that reads plain lines gets them edited and echoed', async ({ capture, expectedOut }) => {
  capture.tty()
  expectedOut.inline(`
    > ab
    got "ab\\n"
    end
  `)
  capture.answer('>', ['ax', keys.backspace, 'b', keys.enter, keys.ctrlD])
  process.stdout.write('> ')
  for await (const chunk of process.stdin) console.log('got', JSON.stringify(String(chunk)))
  console.log('end')
})

test('the screen wraps, so that a redraw erases what it should', ({ capture, expectedOut }) => {
  capture.tty({ columns: 10 })
  expectedOut.inline(`
    kept
    0123456789
    done
  `)
  process.stdout.write(`kept\n${'x'.repeat(25)}`)
  process.stdout.moveCursor(-5, -2)
  process.stdout.clearScreenDown()
  console.log('0123456789done')
})

test('a prompt that does not come, or that nothing reads, shows the screen', async ({ capture }) => {
  capture.tty()
  process.stdout.write('loading\r\x1b[KName? ')
  await expect(capture.answer('Age?', 'x', { timeout: 10 })).rejects.toMatchInlineGolden(`
    GoldenError: answer() waited 10 ms for the prompt 'Age?'. Correct the prompt, or raise the timeout.

    The screen:
      │ Name?<< " " >>
  `)
  await expect(capture.answer('Name?', 'x', { timeout: 10 })).rejects.toThrow("something to read the key 'x'")
  expect(() => capture.answer('Name?', keys.nope)).toThrow('takes a prompt and what to type')
})

test.concurrent('a concurrent test is refused a terminal', ({ capture }) => {
  expect(() => capture.tty()).toThrow('without `concurrent`')
})

describe("a test's own isTTY", () => {
  beforeEach(() => {
    process.stdin.isTTY = true
    process.stdout.isTTY = false
  })
  afterEach(() => {
    delete process.stdin.isTTY
    delete process.stdout.isTTY
  })

  test('holds under a fixture, and under tty', ({ capture }) => {
    expect([process.stdin.isTTY, stdin.isTTY, stdin.setRawMode(true).isRaw]).toEqual([true, true, true])
    capture.tty()
    expect([process.stdout.isTTY, process.stderr.isTTY]).toEqual([false, true])
  })
})

test('Ctrl-C is a signal to a program that reads nothing', async ({ capture }) => {
  capture.tty()
  process.once('SIGINT', () => setTimeout(() => console.log('Bye'), 10))
  console.log('Watching')
  await capture.answer('Watching', keys.ctrlC)
  await capture.answer('Bye', '')
  expect(capture.read().out).toBe('Watching\n^CBye\n')
})

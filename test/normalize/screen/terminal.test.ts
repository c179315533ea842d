import { clearLine, cursorTo, moveCursor } from 'node:readline'
import { Writable } from 'node:stream'
import xterm from '@xterm/headless'
import fc from 'fast-check'
import { createLogUpdate } from 'log-update'
import ora from 'ora'
import { describe, expect, test } from 'vitest'
import { renderScreen, renderTerminal } from '../../../src/normalize/screen/terminal.js'

/** What xterm shows, on a screen whose edges these tests never reach. */
async function shownByXterm(text) {
  const terminal = new xterm.Terminal({ cols: 400, rows: 150, convertEol: true, allowProposedApi: true })
  await new Promise((resolve) => terminal.write(text, resolve))
  const { active } = terminal.buffer
  const lines = Array.from({ length: active.length }, (_, row) => active.getLine(row).translateToString(true))
  terminal.dispose()
  return lines.join('\n')
}

const visible = (text) => text.replace(/ +$/gm, '').replace(/\n+$/, '')

function fakeTty() {
  const stream = new Writable({
    write(chunk, _encoding, done) {
      stream.text += chunk
      done()
    },
  })
  return Object.assign(stream, { text: '', isTTY: true, columns: 80, rows: 40 })
}

test.each([
  ['10%\r55%\r\x1b[Kdone\n', 'done\n'],
  ['a\nb\n\x1b[2A\x1b[Jdone\n', 'done\n'],
  ['loading\rdone', 'doneing'],
  ['a\r\nb  \r\n\r\n', 'a\nb  \n\n'],
  ['a\tb\t', 'a       b'],
  ['a\n\n\x1b[2A', 'a'],
  ['\x1b[31mred\x1b[0m\x07', 'red'],
  ['\x1b]8;;file:///a\x1b\\link\x1b]8;;\x07', 'link'],
  ['a\n\x1b[?1049hmenu\x1b[?1049lb', 'a\nb'],
  ['日本\rx', 'x 本'],
  ['🚀a\rxy', 'xya'],
  ['e\u0301a\rx', 'xa'],
  ['\u0301a\r', '\u0301a'],
  ['-\x1b[3b', '----'],
  ['abc\x9b2Dx', 'axc'],
  ['cut\x1b[3', 'cut'],
])('%j shows %j', (text, shown) => {
  expect(renderScreen(text)).toBe(shown)
})

test('plain text comes back unchanged, also from under a colour', () => {
  const line = fc.string({ unit: 'binary' }).map((text) => text.replace(/\p{Cc}/gu, ' '))
  const plain = fc.array(line).map((lines) => lines.join('\n'))
  fc.assert(
    fc.property(plain, (text) => {
      expect(renderScreen(text)).toBe(text)
      expect(renderScreen(`\x1b[1m${text}`)).toBe(text)
    }),
    { seed: 1, numRuns: 300 },
  )
})

describe('agrees with xterm', () => {
  const count = fc.constantFrom('', '0', '1', '2', '3', '5')
  const csi = (parameter, commands) =>
    fc.tuple(parameter, fc.constantFrom(...commands)).map(([value, command]) => `\x1b[${value}${command}`)
  const piece = fc.oneof(
    { weight: 4, arbitrary: fc.constantFrom('a', 'bcd', 'ef gh', '0123456', '日本', '語', 'e\u0301', '⠋') },
    { weight: 2, arbitrary: fc.constantFrom('\n', '\r', '\b', '\t', '\r\n', '\v', '\f', '\x07') },
    { weight: 3, arbitrary: csi(count, 'ABCDEFG`adeLMPX@STZ') },
    csi(fc.constantFrom('', '0', '1', '2', '3', '?1'), 'JK'),
    csi(fc.constantFrom('', '2', ';4', '3;2', '0;0'), 'Hf'),
    csi(fc.constantFrom('?1049', '?25', '?2026', '4'), 'hl'),
    fc.constantFrom('\x1b7', '\x1b8', '\x1b[s', '\x1b[u', '\x1bD', '\x1bE', '\x1bM', '\x1bc', '\x1b[2\nC'),
    fc.constantFrom(
      '\x1b[38:5:1m',
      '\x1b]0;title\x07',
      '\x1bPq#0\x1b\\',
      '\x1b_x\x1b\\',
      '\x1b(B',
      '\x1b[2 q',
    ),
  )

  test('on random sequences', async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(piece, { maxLength: 25, size: 'max' }), async (pieces) => {
        const text = pieces.join('')
        expect(visible(renderScreen(text))).toBe(visible(await shownByXterm(text)))
      }),
      { seed: 2, numRuns: 400 },
    )
  })

  test('on an ora spinner', async () => {
    const stream = fakeTty()
    stream.cursorTo = (column) => cursorTo(stream, column)
    stream.clearLine = (direction) => clearLine(stream, direction)
    stream.moveCursor = (right, down) => moveCursor(stream, right, down)
    const spinner = ora({ stream, isEnabled: true, discardStdin: false, hideCursor: false }).start(
      'resolving',
    )
    for (const text of ['fetching 日本語\nsecond line', 'linking']) {
      spinner.text = text
      spinner.render()
    }
    spinner.stopAndPersist({ symbol: '+', text: 'installed' })
    expect(stream.text).toContain('second line')
    expect(renderScreen(stream.text)).toBe('+ installed\n')
    expect(visible(await shownByXterm(stream.text))).toBe('+ installed')
  })

  test('on log-update frames', async () => {
    const stream = fakeTty()
    const update = createLogUpdate(stream, { showCursor: true })
    for (const frame of ['a 0%\nb 0%\nc 0%', 'a 50%\nb 10%', 'built']) update(frame)
    update.done()
    for (const frame of ['testing\n...', 'tested']) update(frame)
    expect(stream.text).toContain('50%')
    expect(renderScreen(stream.text)).toBe('built\ntested\n')
    expect(visible(await shownByXterm(stream.text))).toBe('built\ntested')
  })
})

describe('size', () => {
  const huge = '9'.repeat(400)

  test.each([...'ABCDEFGHPX@LM'])('a huge %s that prints nothing costs nothing', (command) => {
    expect(renderScreen(`a\n\x1b[${huge}${command}`).trimEnd()).toBe('a')
  })

  test.each([...'BCEGH@LTb'])('a huge %s that needs its cells is refused', (command) => {
    expect(() => renderScreen(`a\r\x1b[${huge}${command}x`)).toThrow(/^output: .*ansi: 'keep'/)
  })

  test('endless shifting of a long line is refused', () => {
    expect(() => renderScreen(`${'x'.repeat(200_000)}\r${'\x1b[P'.repeat(200_000)}`)).toThrow(/too many/)
  })

  test('megabytes of frames and lines', () => {
    expect(renderScreen('working\r\x1b[Kdone\n'.repeat(200_000)) === 'done\n'.repeat(200_000)).toBe(true)
  })
})

test('the short cut for plain lines gives what the screen would', () => {
  const piece = fc.constantFrom('a', 'bcd', ' ', '\r\n', '\n', '\r', '\t', 'é', '[/]', '\\')
  const size = { columns: 5, rows: 3 }
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 10 }), fc.boolean(), (pieces, styled) => {
      const text = pieces.join('')
      expect(renderTerminal([{ text, size }], { styled })).toBe(renderScreen(text, { size, styled }))
    }),
    { seed: 1, numRuns: 3000 },
  )
})

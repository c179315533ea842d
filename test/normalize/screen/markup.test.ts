import xterm from '@xterm/headless'
import fc from 'fast-check'
import { expect, test } from 'vitest-golden'
import { compare } from 'vitest-golden/core'
import { renderScreen } from '../../../src/normalize/screen/terminal.js'

const styled = (text, size) => renderScreen(text.replace(/<([\d;:]*)>/g, '\x1b[$1m'), { styled: true, size })

test.each([
  ['<1;31>error<0>: no config', '[bold red]error[/]: no config'],
  ['<31>a\nb<39>', '[red]a[/]\n[red]b[/]'],
  ['<31>a<> <38;5;1>b <>c', '[red]a b[/] c'],
  ['<1;97;41> FAIL <>', '[bold bright-white on red] FAIL [/]'],
  ['<38;5;208>a<38;2;255;135;0>b<38:2::255:135:0>c', '[#ff8700]abc[/]'],
  ['<4:3;58;5;1>a', '[curly-underline underline=red]a[/]'],
  [
    '\x1b]8;id=1;http://a/[b c]\x07<1>x<>y\x1b]8;;\x1b\\z',
    '[bold link=http://a/%5Bb%20c%5D]x[/][link=http://a/%5Bb%20c%5D]y[/]z',
  ],
  ['[red]a[/] [info] \\[bold]', '\\[red]a\\[/] [info] \\\\\\[bold]'],
  ['C:\\<31>a\\<>\\', 'C:\\\\[red]a\\\\[/]\\'],
])('%j is %j', (text, markup) => {
  expect(styled(text)).toBe(markup)
})

test('a change of colour alone says so', () => {
  const report = (output) =>
    compare('[green]ok[/] in << :duration >>', output, { ansi: 'styled', color: false }).report
  expect(report('\x1b[31mok\x1b[m in 5ms')).toMatchInlineGolden(`
    The output does not match the golden

    - golden  + output

    - 1   | [green]ok[/] in << "<<" >> :duration >>
          |  ^^^^^
    +   1 | [red]ok[/] in 5ms
          |  ^^^
          = only the colour or style differs
  `)
  expect(report('ok in 5ms')).toContain('only the colour or style differs')
  expect(report('\x1b[31mno\x1b[m in 5ms')).not.toContain('only the colour')
})

const NAMES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white']
const PALETTE = { 17: '#00005f', 208: '#ff8700', 231: '#ffffff', 244: '#808080' }
const FLAGS = {
  Bold: 'bold',
  Dim: 'dim',
  Italic: 'italic',
  Underline: 'underline',
  Blink: 'blink',
  Inverse: 'inverse',
  Invisible: 'hidden',
  Strikethrough: 'strike',
  Overline: 'overline',
}

/** Each row that xterm shows, as its characters with their words. A space has only those that show on it. */
async function shownByXterm(text, { columns, rows }) {
  const terminal = new xterm.Terminal({ cols: columns, rows, convertEol: true, allowProposedApi: true })
  await new Promise((resolve) => terminal.write(text, resolve))
  const colourOf = (cell, side) => {
    const value = cell[`get${side}Color`]()
    if (cell[`is${side}RGB`]()) return `#${value.toString(16).padStart(6, '0')}`
    return value >= 0 && (PALETTE[value] ?? (value < 8 ? NAMES[value] : `bright-${NAMES[value - 8]}`))
  }
  const { active } = terminal.buffer
  const lines = Array.from({ length: active.length }, (_, row) =>
    Array.from({ length: columns }, (_, column) => active.getLine(row).getCell(column))
      .filter((cell) => cell.getWidth() > 0)
      .map((cell) => {
        const flags = Object.entries(FLAGS).flatMap(([flag, word]) => (cell[`is${flag}`]() ? word : []))
        const words = [
          ...flags,
          colourOf(cell, 'Fg'),
          colourOf(cell, 'Bg') && `on-${colourOf(cell, 'Bg')}`,
        ].filter(Boolean)
        // We do not paint what is erased.
        return cell.getChars() ? [cell.getChars(), words] : [' ', []]
      }),
  )
  terminal.dispose()
  return lines
}

function parsed(markup) {
  return markup.split('\n').map((line) => {
    let words = []
    return [...line.matchAll(/(\\*)\[(\/|[a-z#][^[\]\\]+)\]|./gu)].flatMap(([whole, slashes, inner]) => {
      const isEscaped = slashes?.length % 2 === 1
      const text = inner ? '\\'.repeat(slashes.length >> 1) + (isEscaped ? `[${inner}]` : '') : whole
      const cells = [...text].map((character) => [character, words])
      if (inner && !isEscaped) words = inner === '/' ? [] : inner.replace('on ', 'on-').split(' ')
      return cells
    })
  })
}

function look(lines) {
  const spell = ([character, words]) => {
    const inked = words.some((word) => /^(?:inverse|underline|strike|overline)$/.test(word))
    const shown = words.filter(
      (word) =>
        character !== ' ' ||
        (!/^(?:bold|dim|italic|blink|hidden)$/.test(word) && (inked || word.startsWith('on-'))),
    )
    return shown.length > 0 ? `${character}(${shown})` : character
  }
  return lines
    .map((cells) => cells.map(spell).join('').trimEnd())
    .join('\n')
    .trimEnd()
}

test("the markup says what xterm shows, at xterm's size, and the same look gives the same markup", async () => {
  const code = fc.constantFrom(
    ...[
      '',
      0,
      1,
      2,
      3,
      4,
      5,
      7,
      8,
      9,
      22,
      23,
      24,
      25,
      27,
      28,
      29,
      53,
      55,
      30,
      31,
      37,
      39,
      41,
      44,
      49,
      91,
      107,
    ],
    ...[
      '38;5;1',
      '38;5;9',
      '38;5;208',
      '48;5;17',
      '48;5;231',
      '38:5:244',
      '38;2;255;135;0',
      '48;2;0;1;2',
      '38:2::9:8:7',
    ],
  )
  const piece = fc.oneof(
    { weight: 4, arbitrary: fc.constantFrom('a', 'b c', ' ', '0123456', '日本', '[red]', '[/]', '\\') },
    {
      weight: 3,
      arbitrary: fc.array(code, { minLength: 1, maxLength: 3 }).map((codes) => `\x1b[${codes.join(';')}m`),
    },
    fc.constantFrom('\n', '\n', '\r', '\b', '\t', '\x1b7', '\x1b8', '\x1bD', '\x1bM'),
    fc.constantFrom(
      ...'A 9A B 9B C 99C D 2D G H 2;3H 2d K 1K 2K J G\x1b[1J 2J L M P X @ S T'
        .split(' ')
        .map((command) => `\x1b[${command}`),
    ),
  )
  const size = fc.constantFrom({ columns: 8, rows: 3 }, { columns: 60, rows: 30 })
  const seen = new Map()
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 20, size: 'max' }), size, async (pieces, size) => {
      const markup = styled(pieces.join(''), size).replace(/ +$/gm, '').trimEnd()
      const shown = look(await shownByXterm(pieces.join(''), size))
      expect(look(parsed(markup))).toBe(shown)
      expect(markup).toBe(seen.get(shown) ?? markup)
      seen.set(shown, markup)
    }),
    { seed: 3, numRuns: Number(process.env.RUNS ?? 1000) },
  )
})

// Draws the README's two pictures from real runs of the examples.
import { writeFileSync } from 'node:fs'
import xterm from '@xterm/headless'
import { execa } from 'execa'

const [COLUMNS, CELL, ROW, MARGIN] = [92, 8.4, 19, 16]
const [BACKGROUND, FOREGROUND] = ['#0d1117', '#e6edf3']
const PALETTE = ['#484f58', '#ff7b72', '#3fb950', '#d29922', '#58a6ff', '#bc8cff', '#39c5cf', '#e6edf3']

function lookOf(cell) {
  const ink = cell.isFgPalette() ? PALETTE[cell.getFgColor() % 8] : FOREGROUND
  const paper = cell.isBgPalette() ? PALETTE[cell.getBgColor() % 8] : undefined
  const opacity = cell.isDim() ? 0.6 : 1
  return cell.isInverse()
    ? { ink: BACKGROUND, paper: ink, opacity }
    : { ink: paper ? BACKGROUND : ink, paper, opacity }
}

function drawRow(terminal, row) {
  const runs = []
  for (let column = 0; column < COLUMNS; column++) {
    const cell = terminal.buffer.active.getLine(row).getCell(column)
    const look = lookOf(cell)
    if (JSON.stringify(runs.at(-1)?.look) !== JSON.stringify(look)) runs.push({ column, look, text: '' })
    runs.at(-1).text += cell.getChars()
  }
  return runs.flatMap(({ column, look, text: padded }) => {
    // Renderers drop the spaces at either end of a text.
    const text = padded.trim()
    if (text === '') return []
    const [x, width] = [MARGIN + (column + padded.indexOf(text)) * CELL, text.length * CELL].map((length) =>
      length.toFixed(1),
    )
    const y = MARGIN + row * ROW
    const escaped = text.replace(/[<>&]/g, (char) => `&#${char.charCodeAt(0)};`).replaceAll(' ', '\u00a0')
    const paper = look.paper
      ? `<rect x="${x}" y="${y}" width="${width}" height="${ROW}" fill="${look.paper}"/>`
      : ''
    return `${paper}<text x="${x}" y="${y + 14}" textLength="${width}" fill="${look.ink}" opacity="${look.opacity}">${escaped}</text>`
  })
}

async function draw(name, lines) {
  const terminal = new xterm.Terminal({ cols: COLUMNS, rows: lines.length, allowProposedApi: true })
  await new Promise((resolve) => terminal.write(lines.join('\r\n'), resolve))
  const size = `width="${Math.ceil(COLUMNS * CELL + 2 * MARGIN)}" height="${lines.length * ROW + 2 * MARGIN}"`
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="ui-monospace, Menlo, Consolas, monospace" font-size="14">`,
    `<rect ${size} rx="8" fill="${BACKGROUND}"/>`,
    ...lines.flatMap((_, row) => drawRow(terminal, row)),
    '</svg>\n',
  ]
  writeFileSync(new URL(`../docs/${name}.svg`, import.meta.url), svg.join('\n'))
}

const cwd = new URL('../examples', import.meta.url)
const env = { DEMO_FAILURE: '1', FORCE_COLOR: '1', NO_COLOR: undefined }
const { stderr } = await execa('vitest', ['run', 'deploy'], { cwd, env, preferLocal: true, reject: false })
const all = stderr.split('\n')
const [start, end] = [' FAIL ', 'To loosen it'].map((text) => all.findIndex((line) => line.includes(text)))
await draw('failure', all.slice(start, end + 1))

const { stdout } = await execa('node', ['../dist/cli.js', 'changes', '--run', 'compiler'], { cwd, env })
await draw('changes', stdout.split('\n'))
await execa('node', ['../dist/cli.js', 'reject'], { cwd })

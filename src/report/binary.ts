import { legendOf } from './diff.js'
import { count, type Style } from './style.js'

const ROW = 16

/** The first offset at which two byte strings differ, and a hex window around it. */
export function binaryView(golden: Uint8Array, output: Uint8Array, style: Style): string[] {
  let offset = 0
  while (offset < golden.length && golden[offset] === output[offset]) offset++
  const start = offset - (offset % ROW)
  const window = (mark: string, bytes: Uint8Array, paint: Style['added']): string[] =>
    [start, start + ROW]
      .filter((at) => at === start || at < bytes.length)
      .map((at) => paint(hexRow(mark, bytes, at)))
  return [
    `The bytes first differ at offset ${offset} (0x${offset.toString(16)}).`,
    `The golden has ${count(golden.length, 'byte')}, the output ${count(output.length, 'byte')}.`,
    '',
    ...legendOf(style),
    ...(start > 0 ? [style.quiet(hexRow(' ', golden, start - ROW))] : []),
    ...window('-', golden, style.removed),
    ...window('+', output, style.added).toSpliced(1, 0, `${' '.repeat(12 + 3 * (offset - start))}^^`),
  ]
}

function hexRow(mark: string, bytes: Uint8Array, start: number): string {
  const row = [...bytes.subarray(start, start + ROW)]
  const hex = row.map((byte) => byte.toString(16).padStart(2, '0')).join(' ')
  const text = row.map((byte) => (byte >= 32 && byte < 127 ? String.fromCharCode(byte) : '.')).join('')
  return `${mark} ${start.toString(16).padStart(8, '0')}  ${hex.padEnd(3 * ROW)} |${text}|`
}

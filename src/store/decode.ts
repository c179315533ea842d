import { isUtf8 } from 'node:buffer'
import { GoldenError, orRefusal } from '../support/errors.js'
import { bytesOf, type Content } from './change.js'

/** The text of a golden: UTF-8, or UTF-16 with a BOM. Anything else is an error, never a guess. */
export function decodeGolden(content: Content, file: string): string {
  if (typeof content === 'string') return content
  const bytes = bytesOf(content)
  if (isText(bytes)) return bytes.toString('utf8')
  const fail = (line: number, cause: string): never => {
    const wayOut = 'Save the file as UTF-8, or delete it and record it again.'
    throw new GoldenError(`${cause}. ${wayOut}`, { file, line })
  }
  const mark = bytes.toString('hex', 0, 4)
  if (mark === 'fffe0000' || mark === '0000feff') fail(1, 'the golden is UTF-32')
  if (/^(fffe|feff)/.test(mark)) {
    const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)))
    const text = (mark.startsWith('feff') ? units.swap16() : units).toString('utf16le')
    const broken = units.length < bytes.length ? text.length : text.search(/\p{Surrogate}/u)
    return broken < 0
      ? text
      : fail(text.slice(0, broken).split('\n').length, 'the golden is not valid UTF-16')
  }

  let line = 1
  let start = 0
  for (
    let end = bytes.indexOf(10);
    end >= 0 && isText(bytes.subarray(start, end));
    end = bytes.indexOf(10, start)
  ) {
    line++
    start = end + 1
  }
  if (bytes.includes(0))
    fail(line, 'the golden is not UTF-8 text. It has NUL bytes, so it is binary or UTF-16 without a BOM')
  const rest = bytes.subarray(start, start + 1_000_000)
  const bad = rest[Buffer.byteLength(rest.toString('utf8').split('\ufffd', 1)[0] as string)]?.toString(16)
  return fail(
    line,
    `byte 0x${bad} is not valid UTF-8. The file may be in a legacy code page, such as Windows-1252`,
  )
}

/** The text after a byte-order mark, if the bytes start with one and are valid in its encoding. */
export function decodeMarked(bytes: Buffer): string | undefined {
  const text =
    /^(?:efbbbf|fffe|feff)/.test(bytes.toString('hex', 0, 3)) && orRefusal(() => decodeGolden(bytes, ''))
  return typeof text === 'string' ? text.slice(1) : undefined
}

/** As for git, a NUL byte marks data that is not text. */
export function isText(bytes: Uint8Array): boolean {
  return isUtf8(bytes) && !bytes.includes(0)
}

/** The new text of a golden, with CRLF if each line of the old one ends so, as after a checkout on Windows. */
export function withLineEndsOf(old: Content | undefined, text: string): string {
  const bytes = bytesOf(old ?? '')
  const isCrlf = bytes.includes('\r\n') && !/(?<!\r)\n/.test(bytes.toString('latin1'))
  return isCrlf ? text.replace(/\r?\n/g, '\r\n') : text
}

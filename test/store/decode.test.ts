import { expect, test } from 'vitest'
import { decodeGolden } from '../../src/store/decode.js'

const text = '\ufeffone\r\ncafé 😀\r\n'

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-16LE', Buffer.from(text, 'utf16le')],
  ['UTF-16BE', Buffer.from(text, 'utf16le').swap16()],
])('reads %s', (_, bytes) => {
  expect(decodeGolden(bytes, 'a.out')).toBe(text)
})

test.each([
  [
    'a legacy code page',
    Buffer.from('one\ncafé\n', 'latin1'),
    /^a\.out:2: byte 0xe9 is not valid UTF-8.*legacy code page.*Save the file as UTF-8/,
  ],
  ['UTF-16 without a BOM', Buffer.from('one\n', 'utf16le'), /^a\.out:1: .*UTF-16 without a BOM/],
  ['cut UTF-16', Buffer.from(text, 'utf16le').subarray(0, 15), /^a\.out:2: .*not valid UTF-16/],
  ['UTF-32', Buffer.from('fffe000061000000', 'hex'), /UTF-32/],
])('refuses %s', (_, bytes, message) => {
  expect(() => decodeGolden(bytes, 'a.out')).toThrow(message)
})

import { expect, test } from 'vitest'
import { compare } from 'vitest-golden/core'
import { loosen } from '../../src/record/loosen.js'

test.each([
  ['3 files in 5ms', '3 files in 1.2s', '3 files in << :duration >>'],
  ['3 files, 5 dirs', '4 files, 5 dirs', '<< :int >> files, 5 dirs'],
  ['load 1', 'load 1.5', 'load << :number >>'],
  ['commit 8f2a1c9', 'commit 1234abc', 'commit << :hex >>'],
  ['at 2026-01-02T03:04:05Z', 'at 2026-02-03T04:05:06Z', 'at << :timestamp >>'],
  ['v1.2.3', 'v1.3.0', 'v<< :semver >>'],
  ['out/1.txt', 'out/2.txt', 'out/<< :int >>.txt'],
  ['in /tmp/abc/x', 'in /tmp/xyz/x', 'in << :path >>'],
  ['<< /\\d{2}/ >> and 1', '<< /\\d{2}/ >> and 2', '<< /\\d{2}/ >> and << :int >>'],
])('%j and %j become %j', (before, after, loose) => {
  expect(loosen(`same\n${before}\n`, `new\nsame\n${after}\n`).text).toBe(`new\nsame\n${loose}\n`)
  if (!before.includes('<<'))
    expect([before, after].map((output) => compare(loose, output).pass)).toEqual([true, true])
})

test.each([
  ['ok 1', 'failed 2'],
  ['status good', 'status bad'],
  ['took 5ms', 'took 5 MB'],
  ['1 << 2', '1 << 3'],
  ['<< tmpDir >>/a.js', '<< tmpDir >>/b.js'],
])('%j and %j stay apart', (before, after) => {
  expect(loosen(`${before}\n`, `${after}\n`)).toEqual({ text: `${after}\n`, loosened: [] })
})

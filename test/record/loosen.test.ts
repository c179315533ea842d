import { expect, test } from 'vitest'
import { compare } from 'vitest-golden/core'
import { loosen } from '../../src/record/loosen.js'

test.each([
  ['3 files in 5ms', '3 files in 1.2s', '3 files in << :duration >>'],
  ['3 files, 5 dirs', '4 files, 5 dirs', '<< :int >> files, 5 dirs'],
  ['load 1', 'load 1.5', 'load << :number >>'],
  ['commit 8f2a1c9', 'commit 1234abc', 'commit << :hex(7) >>'],
  ['at 2026-01-02T03:04:05Z', 'at 2026-02-03T04:05:06Z', 'at << :timestamp >>'],
  ['v1.2.3', 'v1.3.0', 'v<< :semver >>'],
  ['out/1.txt', 'out/2.txt', 'out/<< :int >>.txt'],
  ['in /tmp/abc/x', 'in /tmp/xyz/x', 'in /tmp/<< :path >>/x'],
  ['from "./foo-Cm7odcUL.mjs"', 'from "./foo-D_x-9aQz.mjs"', 'from "./foo-<< :id(8) >>.mjs"'],
  ['## foo-Cm7odcUL.mjs', '## foo-BqnWeRty.mjs', '## foo-<< :id(8) >>.mjs'],
  ['/t/cache-Wdty7o/a.json', '/t/cache-mGxgOB/a.json', '/t/cache-<< :id(6) >>/a.json'],
  ['user usr_0qLEDAykF3aN', 'user usr_KdydUUmZtT2c', 'user usr_<< :id(12) >>'],
  ['in tmpX3kQ9z', 'in tmpb7YwLq', 'in tmp<< :id(6) >>'],
  ['a-KLXNYABY.js', 'a-YYRJPZZX.js', 'a-<< :id(8) >>.js'],
  ['1:12 warning', '3:12 warning', '<< :int >>:12 warning'],
  ['worker7 up', 'worker12 up', 'worker<< :int >> up'],
  ['Date: Sun, 20 Dec 2026 03:41:46 GMT', 'Date: Fri, 05 Mar 2027 08:04:09 GMT', 'Date: << :datetime >>'],
  ['http://10.0.0.1:80/a', 'http://10.0.0.22:8080/a', 'http://<< :ip >>:<< :int >>/a'],
  ['"time":1797738096480,', '"time":1804233849817,', '"time":<< :int(13) >>,'],
  ['| 4   | ok', '| 601 | ok', '| << :int >><< :spaces >>| ok'],
  ['987 rows', '1,204 rows', '<< /\\d[\\d,]*(?:\\.\\d+)?/ >> rows'],
  ['1 << 2', '1 << 3', '1 << "<<" >> << :int >>'],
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
  ['from "./foo.mjs"', 'from "./bar.mjs"'],
  ['src/a/x.ts', 'src/b/x.ts'],
  ['getName passed', 'setName failed'],
  ['getUserById', 'setUserByID'],
  ['Uint8Array', 'Int32Array'],
  ['toJSON', 'toHTML'],
  ['XMLHttpRequest', 'HTMLElement'],
  ['utf8ToHex', 'hexToUtf8'],
  ['sha256Sum', 'md5Digest'],
  ['API-OVERVIEW.md', 'API-SECURITY.md'],
  ['  a', '    a'],
  ['<< tmpDir >>/a.js', '<< tmpDir >>/b.js'],
])('%j and %j stay apart', (before, after) => {
  expect(loosen(`${before}\n`, `${after}\n`)).toEqual({ text: `${after}\n`, loosened: [] })
})

test("a command's exit code is not loosened", () => {
  expect(loosen('$ a\npid 1\n[exit 1]\n', '$ a\npid 2\n[exit 2]\n').text).toBe(
    '$ a\npid << :int >>\n[exit 2]\n',
  )
})

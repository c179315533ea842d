import { homedir } from 'node:os'
import { expect, test } from 'vitest'
import { record } from 'vitest-golden/core'
import { needs } from '../needs.js'

const FRAMES = [
  'at run (/app/src/a.js:3:9)',
  'at async Promise.all (index 0)',
  'at new Promise (<anonymous>)',
  'at file:///my%20app/a.mjs:1:7',
  'at Module._compile (node:internal/modules/cjs/loader:1521:14)',
  'at node:internal/main/run_main_module:28:49',
  'at Object.<anonymous> (C:\\Program Files (x86)\\a.js:1:1)',
  'at eval (eval at run (/a.js:1:1), <anonymous>:1:1)',
  '... 4 lines matching cause stack trace ...',
].map((frame) => `    ${frame}\n`)

test("stacks: 'strip' removes frames, and keeps the properties after them", () => {
  const output = `Error: no\n${FRAMES.join('')}    at /app/b.js:1:1 {\n  code: 'E'\n}\n`
  expect(record(output, { stacks: 'strip' })).toBe("Error: no {\n  code: 'E'\n}\n")
  expect(record(output)).toBe(output)
})

test('also inside a JSON string', () => {
  const output = JSON.stringify({ stack: `Error: no\n${FRAMES.slice(0, 7).join('').trimEnd()}`, n: 1 })
  expect(record(output, { stacks: 'strip' })).toBe('{"stack":"Error: no","n":1}\n')
})

test('but no other line that starts with at', () => {
  const output =
    'meet\n  at 12:30:45\n  at config.yml:3:7\n  at noon (sharp)\nat a.js:1:1\n  at 2026-01-02T03:04:05\n'
  expect(record(output, { stacks: 'strip' })).toBe(output)
})

test.each([
  '12:30:45',
  'noon (12:30:45)',
  '2026-01-02T03:04:05',
  'night (20/Dec/2026:03:41:42)',
  'noon (12/25 12:30:45)',
  'config.yml:3:7',
  'node:a:1:2 or so',
])('nor "at %s" inside a JSON string', (place) => {
  const kept = JSON.stringify({ msg: `failed\n    at ${place}` })
  const output = JSON.stringify({ msg: `failed\n${FRAMES[0]}    at ${place}\n${FRAMES[6].trimEnd()}` })
  expect(record(output, { stacks: 'strip', strict: true })).toBe(`${kept}\n`)
})

test.each([
  'eval (eval at run (/a.js:1:1), <anonymous>:1:1)',
  'run (/app/page.html:3:9)',
  'run (C:\\app\\page.mdx:3:9)',
  'http://localhost:3000/:3:9',
])('"at %s" inside a JSON string is a frame', (place) => {
  expect(record(JSON.stringify(`no\n    at ${place}`), { stacks: 'strip' })).toBe('"no"\n')
})

test.each([
  [
    FRAMES[4],
    'a stack frame of Node or of a package was recorded, so the test will fail when that is upgraded: "at Module._compile',
  ],
  ['  at x (/a/node_modules/b/c.js:1:1)', "Set the option stacks: 'strip'"],
  ['cd ~/work/job-1', 'a path was recorded as ~'],
])('a recording of %j warns', (output, warning) => {
  needs('POSIX paths, links and modes')
  const options = { strict: true, vars: { tmpDir: `${homedir()}/work/job-1` } }
  expect(() => record(output, options)).toThrow(warning)
  expect(record(`${FRAMES[0]}cd ~/work`, options)).toContain('at run')
})

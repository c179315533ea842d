import { execFileSync } from 'node:child_process'
import { renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { vi } from 'vitest'
import { expect, test } from 'vitest-golden'
import { fakeProject, SNAP, snapFile } from '../../update/fake-project.js'
import { terminal } from '../terminal.js'

function committed(directory, files) {
  const project = fakeProject(directory, files)
  const git = (...args) =>
    execFileSync(
      'git',
      ['-c', 'user.name=Example', '-c', 'user.email=git@example.com', '-c', 'core.autocrlf=false', ...args],
      { cwd: directory, stdio: 'ignore' },
    )
  for (const command of ['init', 'add .', 'commit --no-gpg-sign --message All']) git(...command.split(' '))
  return { ...project, git }
}

const source = (...calls) =>
  `describe('suite', () => {\n  test('a', () => {\n${calls.map((call) => `    expect(x).${call}\n`).join('')}  })\n})\npage.inline('not ours')\n`

test('every kind of store is compared, and what came or went is listed apart', async ({ tmpDir, golden }) => {
  const moved = 'a line that stays\n'.repeat(9)
  const project = committed(tmpDir, {
    [SNAP]: snapFile({ 'a 1': 'call(old, 1)', 'gone 1': '1', 'same 1': '1' }),
    'a.test.js': source(
      'toMatchInlineSnapshot(`kept`)',
      'toMatchInlineSnapshot(`call(old, 2)`)',
      'toMatchInlineGolden(`call(old, << :int >>)`)',
    ),
    '__golden__/a.test.js/crlf.json': 'call(old, 3)\nsame\n',
    '__golden__/a.test.js/gone.out': 'x\n',
    '__golden__/a.test.js/before.out': `${moved}flags: 64\n`,
    'expected/page.html': 'call(old, 4)\n',
    'notes.txt': 'old\n',
  })
  project.write(SNAP, snapFile({ 'a 1': 'call(fresh, 1)', 'new 1': '1', 'same 1': '1' }))
  project.write(
    'a.test.js',
    `\n${source('toMatchInlineSnapshot(`first`)', 'toMatchInlineSnapshot(`kept`)', 'toMatchInlineSnapshot(`call(fresh, 2)`)', 'toMatchInlineGolden(`call(fresh, << :int >>)`)').replace('not ours', 'still not')}`,
  )
  project.write('__golden__/a.test.js/crlf.json', 'call(fresh, 3)\r\nsame\r\n')
  rmSync(join(tmpDir, '__golden__/a.test.js/gone.out'))
  renameSync(join(tmpDir, '__golden__/a.test.js/before.out'), join(tmpDir, '__golden__/a.test.js/after.out'))
  project.write('__golden__/a.test.js/after.out', `${moved}flags: 0\n`)
  project.git('add', '__golden__')
  project.write('__golden__/a.test.js/untracked.out', 'y\n')
  project.write('expected/page.html', 'call(fresh, 4)\n')
  project.write('notes.txt', 'fresh\n')
  golden('txt').match(await terminal(tmpDir, 'changes --since HEAD', 'changes --since HEAD --json expected'))
  expect(await terminal(join(tmpDir, '__snapshots__'), 'changes --since HEAD')).toContain(
    '1 result differs, in 1 way.',
  )
})

test('a .snap file that holds more than entries is named, and never run', async ({ tmpDir, golden }) => {
  const project = committed(tmpDir, { [SNAP]: snapFile({ 'a 1': '1' }) })
  project.write(SNAP, `${snapFile({ 'a 1': '1' })}require('fs').writeFileSync('ran', '')\n`)
  golden('txt').match(await terminal(tmpDir, 'changes --since HEAD'))
  expect(project.read('ran')).toBe(undefined)
})

test('bad input gets a clear error', async ({ tmpDir, golden }) => {
  committed(join(tmpDir, 'repository'), {})
  const commands = [
    'changes --since HEAD',
    'changes --since nope',
    'changes --since=--output=x',
    'changes --since HEAD nope',
    'changes --since HEAD --run',
  ]
  const inside = await terminal(join(tmpDir, 'repository'), ...commands)
  fakeProject(join(tmpDir, 'elsewhere'))
  vi.stubEnv('GIT_CEILING_DIRECTORIES', tmpDir)
  golden('txt')
    .mutable(/(?<=is in none \().*(?=\)\.)/)
    .match(`${inside}\n\n${await terminal(join(tmpDir, 'elsewhere'), 'changes --since HEAD')}`)
})

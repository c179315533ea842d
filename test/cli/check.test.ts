import { expect, test } from 'vitest-golden'
import { fakeProject } from '../update/fake-project.js'
import { terminal } from './terminal.js'

test('exits with 0, 1 or 2', async ({ tmpDir, golden }) => {
  fakeProject(tmpDir, {
    'a.out': 'hi << name >>, << :int >> new\n',
    'bad.out': 'x\n<< @unordered >>\n',
    'good.txt': 'hi ada, 3 new\n',
    'other.txt': 'bye ada, 3 new\n',
  })
  const commands = [
    'check a.out good.txt --var name=ada',
    'check a.out other.txt --var name=ada',
    'check a.out good.txt',
    'check bad.out good.txt --update',
    'check a.out nope.txt',
    'check nope.out good.txt',
    'check a.out good.txt --var name',
    'check a.out good.txt --normalize json',
    'check',
    'nope',
  ]
  golden('txt').match(await terminal(tmpDir, ...commands))
})

test('reads output as shells save it, and names CR line ends', async ({ tmpDir, golden }) => {
  const project = fakeProject(tmpDir, {
    'a.out': 'café << :int >>\n',
    'cr.out': '<< @skip >>\rcafé 1\r',
    bom: '\ufeffcafé 1\n',
    utf16: Buffer.from('\ufeffcafé 1\r\n', 'utf16le'),
    today: `${new Date().toISOString()}\n`,
  })
  const commands = [
    'check a.out bom',
    'check a.out utf16',
    'check cr.out bom',
    'check b.out today -u --strict',
  ]
  golden('txt')
    .mutable('timestamp')
    .match(await terminal(tmpDir, ...commands))
  expect(project.read('b.out')).toBe(undefined)
})

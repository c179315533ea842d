import { utimesSync } from 'node:fs'
import { join, relative } from 'node:path'
import { expect, test } from 'vitest-golden'
import { deleteOrphan, findOrphans } from '../../src/housekeeping/orphans.js'
import { fakeProject } from '../update/fake-project.js'

test.for([
  ['a stream of a test that is gone', 'gone.out', 'proven'],
  ['a stream of a test that passed without it', 'passed.err', 'proven'],
  ['a stream of a test that did not run', 'unknown.out', undefined],
  ['a file that was used', 'passed.out', undefined],
  ['a named golden of a test that passed without it', 'passed.json', 'proven'],
  ['a named file of a test that is gone', 'gone.json', 'doubtful'],
  ['the same, if a run has used it before', 'gone.known', 'proven'],
  ['a backup', 'passed.out.orig', undefined],
  ['prose', 'passed.md', undefined],
  ['what a killed write has left', '.a.golden-partial', 'partial'],
])('%s', ([, name, verdict], { tmpDir }) => {
  const file = `__golden__/a.test.js/${name}`
  const { root } = fakeProject(tmpDir, { [file]: '' })
  utimesSync(join(root, file), 0, 0)
  const found = findOrphans({
    root,
    directory: join(root, '__golden__'),
    used: new Set([join(root, '__golden__/a.test.js/passed.out')]),
    ledger: new Map([['__golden__/a.test.js/gone.known', [{ testFile: 'a.test.js', stem: 'gone' }]]]),
    defaultNames: true,
    statusOf: ({ stem }) => stem,
  })
  const listed = Object.entries(found).flatMap(([kind, paths]) =>
    paths.map((path) => [kind, relative(root, path)]),
  )
  expect(listed).toEqual(verdict ? [[verdict, join(file)]] : [])
})

test('a deleted orphan is kept as a copy', ({ tmpDir }) => {
  const file = '__golden__/a.test.js/old.out'
  const { root, read } = fakeProject(tmpDir, { [file]: 'by hand' })
  deleteOrphan(join(root, file), join(root, '__golden__'), root)
  expect([read(file), read(`.vitest-golden/deleted/${file}.deleted`)]).toEqual([undefined, 'by hand'])
})

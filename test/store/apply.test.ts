import { chmodSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest-golden'
import { apply } from '../../src/store/apply.js'
import { reversed } from '../../src/store/change.js'
import { needs } from '../needs.js'
import { fakeProject, SNAP, snapFile } from '../update/fake-project.js'

const entry = ({ root }, key, before, after) => ({
  address: { kind: 'snap-entry', root, file: SNAP, key },
  before,
  after,
})
const whyRefused = (changes) =>
  [...apply(changes, { show: ({ file }) => file }).values()].map(({ message }) => message)

test('a file is written once with its mode, and a stale change does not hold up the others', ({ tmpDir }) => {
  needs('POSIX paths, links and modes')
  const project = fakeProject(tmpDir, { [SNAP]: snapFile({ a: '1', b: 'by hand', c: '1' }) })
  chmodSync(join(tmpDir, SNAP), 0o640)
  const changes = [
    entry(project, 'a', '1', '2'),
    entry(project, 'b', '1', '2'),
    entry(project, 'c', '1', undefined),
    entry(project, 'd', undefined, '2'),
  ]
  const saved = []
  expect([...apply(changes, { beforeSaving: (_, content) => saved.push(content) }).keys()]).toEqual([
    changes[1],
  ])
  expect(saved).toEqual([snapFile({ a: '2', b: 'by hand', d: '2' })])
  expect([project.read(SNAP), statSync(join(tmpDir, SNAP)).mode & 0o777]).toEqual([saved[0], 0o640])
})

test('of two changes at one address, the second must agree with the first', ({ tmpDir }) => {
  const project = fakeProject(tmpDir, { [SNAP]: snapFile({ a: '1' }) })
  expect(whyRefused(['2', '2', '3'].map((after) => entry(project, 'a', '1', after)))).toEqual([
    expect.stringContaining('has changed'),
  ])
  expect(project.read(SNAP)).toBe(snapFile({ a: '2' }))
})

test('a file that an editor saves during the write is left alone', ({ tmpDir }) => {
  const project = fakeProject(tmpDir, { [SNAP]: snapFile({ a: '1' }) })
  const saved = snapFile({ a: '1', b: 'by hand' })
  const refused = apply([entry(project, 'a', '1', '2')], { beforeSaving: () => project.write(SNAP, saved) })
  expect([refused.size, project.read(SNAP)]).toEqual([1, saved])
})

test('a change and its reverse leave nothing, and an empty text is not a missing one', ({ tmpDir }) => {
  const project = fakeProject(tmpDir)
  const change = {
    address: { kind: 'golden-file', root: project.root, file: 'new/a.out' },
    before: undefined,
    after: '',
  }
  expect([whyRefused([change]), project.read('new/a.out')]).toEqual([[], ''])
  expect(whyRefused([{ ...change, after: 'other' }])).toHaveLength(1)
  expect([whyRefused([reversed(change)]), project.read('new/a.out')]).toEqual([[], undefined])
})

import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { vi } from 'vitest'
import { expect, test } from 'vitest-golden'
import { renamePatiently, writeAtomically } from '../../src/store/atomic-write.js'
import { needs } from '../needs.js'

test.for([0o664, 0o666, 0o755, 0o444])('keeps the mode %o', (mode, { tmpDir }) => {
  needs('POSIX paths, links and modes')
  const path = join(tmpDir, 'a')
  writeFileSync(path, 'old')
  chmodSync(path, mode)
  writeAtomically(path, 'new', 'a')
  expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777]).toEqual(['new', mode])
})

test('writes through a chain of links that leads nowhere yet', ({ tmpDir }) => {
  needs('POSIX paths, links and modes')
  symlinkSync('b', join(tmpDir, 'a'))
  symlinkSync('shared/c', join(tmpDir, 'b'))
  writeAtomically(join(tmpDir, 'a'), 'new', 'a')
  expect(lstatSync(join(tmpDir, 'a')).isSymbolicLink()).toBe(true)
  expect(readFileSync(join(tmpDir, 'shared/c'), 'utf8')).toBe('new')
})

test('retries a rename that is refused for a moment, and no other', () => {
  const refuse = (code) => () => {
    throw Object.assign(new Error(code), { code })
  }
  const busy = vi.fn().mockImplementationOnce(refuse('EPERM')).mockImplementationOnce(refuse('EBUSY'))
  renamePatiently('a', 'b', busy)
  expect(busy).toHaveBeenCalledTimes(3)
  const full = vi.fn(refuse('ENOSPC'))
  expect(() => renamePatiently('a', 'b', full)).toThrow('ENOSPC')
  expect(full).toHaveBeenCalledTimes(1)
})

import { spawn } from 'node:child_process'
import { existsSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest-golden'
import { withLock } from '../../src/store/lock.js'

test('work waits until the holder has finished', ({ tmpDir }) => {
  writeFileSync(join(tmpDir, 'lock'), '')
  spawn(process.execPath, ['-e', "fs.renameSync('lock', 'finished')"], { cwd: tmpDir })
  expect(withLock(join(tmpDir, 'lock'), () => existsSync(join(tmpDir, 'finished')))).toBe(true)
})

test('the lock of a killed worker is taken over, and a throw releases it', ({ tmpDir }) => {
  const lock = join(tmpDir, 'lock')
  writeFileSync(lock, '')
  utimesSync(lock, 0, 0)
  expect(() => withLock(lock, () => JSON.parse('{'))).toThrow(SyntaxError)
  expect(existsSync(lock)).toBe(false)
})

test('a lock that cannot be made is an error, and no wait', ({ tmpDir }) => {
  writeFileSync(join(tmpDir, 'file'), '')
  expect(() => withLock(join(tmpDir, 'file/lock'), () => {})).toThrow('Check that its directory is writable')
})

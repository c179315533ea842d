import { spawn, spawnSync } from 'node:child_process'
import { existsSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest-golden'
import { withLock } from '../../src/store/lock.js'

const LOCK = '.a.js.golden-lock'

test('work waits until the holder has finished', ({ tmpDir }) => {
  writeFileSync(join(tmpDir, LOCK), String(process.pid))
  spawn(process.execPath, ['-e', `fs.renameSync('${LOCK}', 'finished')`], { cwd: tmpDir })
  expect(withLock(join(tmpDir, 'a.js'), 'a.js', () => existsSync(join(tmpDir, 'finished')))).toBe(true)
})

test('the lock of a killed worker is taken over, and a throw releases it', ({ tmpDir }) => {
  const lock = join(tmpDir, LOCK)
  writeFileSync(lock, '')
  utimesSync(lock, 0, 0)
  expect(() => withLock(join(tmpDir, 'a.js'), 'a.js', () => JSON.parse('{'))).toThrow(SyntaxError)
  expect(existsSync(lock)).toBe(false)
})

test('at once, if its process is gone', ({ tmpDir }) => {
  const later = Date.now() / 1000 + 10
  writeFileSync(join(tmpDir, LOCK), String(spawnSync(process.execPath, ['-v']).pid))
  utimesSync(join(tmpDir, LOCK), later, later)
  expect(withLock(join(tmpDir, 'a.js'), 'a.js', () => Date.now() / 1000)).toBeLessThan(later)
})

test('a lock that cannot be made is an error, and no wait', ({ tmpDir }) => {
  writeFileSync(join(tmpDir, 'file'), '')
  expect(() => withLock(join(tmpDir, 'file/lock'), 'a.js', () => {})).toThrow(
    'Check that its directory is writable',
  )
})

import { writeSync } from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import { requireAttempt } from '../../src/vitest/worker/attempts/attempt.js'
import { captureStream } from '../../src/vitest/worker/fixtures/capture.js'
import * as project from '../../src/vitest/worker/project.js'

const projectOptions = vi.spyOn(project, 'projectOptions')

const text = (stream) => Buffer.from(stream.bytes()).toString()

function useOptions(options) {
  projectOptions.mockReturnValue(options)
  onTestFinished(() => void projectOptions.mockReset())
}

test('the other stream passes through', ({ task }) => {
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true)
  const out = captureStream(task, 'out')
  process.stdout.write('held')
  process.stderr.write('passed')
  const { calls } = stderr.mock
  stderr.mockRestore()
  expect(calls).toEqual([['passed']])
  expect(text(out)).toBe('held')
})

test('a stream that was reported is not shown again', ({ task }) => {
  const [out] = [captureStream(task, 'out'), captureStream(task, 'err')]
  console.log('a')
  console.error('b')
  out.reported()
  expect(requireAttempt(task).parts.get('capture').report()).toEqual(['Captured stderr:\n  │ b'])
})

test.skipIf(process.platform === 'win32')(
  "option capture: 'fd' takes the descriptor, up to maxBytes",
  ({ task }) => {
    useOptions({ capture: 'fd', maxBytes: 5 })
    const out = captureStream(task, 'out')
    writeSync(1, '12345')
    expect(text(out)).toBe('12345')
    writeSync(1, '67')
    expect(() => out.bytes()).toThrow('wrote 7 bytes to stdout, and capture keeps at most 5')
  },
)

import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, readSync, writeSync } from 'node:fs'
import pino from 'pino'
import { describe, expect, test } from 'vitest-golden'
import { captureStream } from '../../src/vitest/worker/fixtures/capture.js'

const logger = pino({ base: null, timestamp: false })
const node = (script) => execFileSync(process.execPath, ['-e', script], { stdio: 'inherit' })

describe.skipIf(process.platform === 'win32')('captureFd', () => {
  test('takes descriptors, pino and children in order with the console', ({ captureFd }) => {
    console.log('1')
    writeSync(1, '2\n')
    logger.info('3')
    logger.info('4')
    process.stdout.write('5\n')
    node('console.log("6"); console.error("a")')
    console.log('7')
    writeSync(2, 'b')
    expect(captureFd.read()).toEqual({
      out: '1\n2\n{"level":30,"msg":"3"}\n{"level":30,"msg":"4"}\n5\n6\n7\n',
      err: 'a\nb',
    })
  })

  test('takes a child that runs beside the test', async ({ captureFd }) => {
    await once(spawn('echo', ['child'], { stdio: 'inherit' }), 'close')
    expect(captureFd.read().out).toBe('child\n')
  })

  test('takes 100 MB from a child that blocks the thread', ({ captureFd }) => {
    node('for (let i = 0; i < 100; i++) fs.writeSync(1, Buffer.alloc(1e6, i))')
    const { out } = captureFd.readBytes()
    expect([out.length, out[0], out[50e6], out.at(-1)]).toEqual([100e6, 0, 50, 99])
  })

  test('feeds descriptor 0, and fails its readers until then', ({ captureFd }) => {
    expect(() => readSync(0, Buffer.alloc(1))).toThrow('EBADF')
    captureFd.stdin('for the child')
    spawnSync('cat', { stdio: 'inherit' })
    expect(captureFd.read().out).toBe('for the child')
    captureFd.stdin('for ')
    captureFd.stdin('the next')
    spawnSync('cat', { stdio: 'inherit' })
    expect(captureFd.read().out).toBe('for the next')
  })

  test('feeds a named import of readFileSync', ({ captureFd }) => {
    captureFd.stdin('é')
    expect(readFileSync(0, 'utf8')).toBe('é')
  })

  test.runIf(process.platform === 'linux')('refuses once output was truncated away', ({ captureFd }) => {
    spawnSync('sh', ['-c', 'echo lost; echo kept > /dev/stdout'], { stdio: 'inherit' })
    expect(() => captureFd.read()).toThrow('reopened /dev/stdout and truncated it')
  })

  const withStream = test.extend({ stream: ({ task }, use) => use(captureStream(task, 'out')) })
  const streamFirst = withStream.extend({ captureFd: ({ stream: _, captureFd }, use) => use(captureFd) })
  for (const [order, ordered] of Object.entries({ after: withStream, before: streamFirst })) {
    ordered(`serves a stream that was asked for ${order} it`, ({ stream, captureFd }) => {
      writeSync(1, 'raw')
      expect(captureFd.read().out).toBe('raw')
      expect(Buffer.from(stream.bytes()).toString()).toBe('raw')
    })
  }
})

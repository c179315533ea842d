import nodeConsole from 'node:console'
import fs from 'node:fs'
import { createServer } from 'node:http'
import { stdin as importedStdin } from 'node:process'
import { createInterface } from 'node:readline/promises'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, afterEach, beforeAll, onTestFinished, vi } from 'vitest'
import { describe, expect, test } from 'vitest-golden'
import { currentAttempt } from '../../src/vitest/worker/attempts/attempt.js'
import { captureStream } from '../../src/vitest/worker/fixtures/capture.js'

const boundWrite = process.stdout.write.bind(process.stdout)
const boundLog = console.log.bind(console)
const patchPoints = () => [
  process.stdout.write,
  process.stderr._write,
  console._stdout.write,
  process.stdin,
  fs.readFileSync,
]
const untouched = patchPoints()

afterEach(() => {
  vi.useRealTimers()
  vi.restoreAllMocks()
})
afterAll(() => patchPoints().forEach((value, index) => void expect(value).toBe(untouched[index])))

describe('writes', () => {
  test('keep their order, whichever way they came', ({ capture }) => {
    console.log('a')
    process.stdout.write('b\n')
    nodeConsole.info('c')
    boundLog('d')
    boundWrite('e\n')
    console.warn('f')
    process.stderr.write('g')
    expect(capture.read()).toEqual({ out: 'a\nb\nc\nd\ne\n', err: 'f\ng' })
    expect(capture.read()).toEqual({ out: '', err: '' })
  })

  test('keep their encodings, and are copied at once', ({ capture }) => {
    const reused = new Uint8Array([0xff])
    process.stdout.write('6869', 'hex')
    process.stdout.write('é', 'latin1')
    process.stdout.write(reused)
    reused[0] = 0
    expect([...capture.readBytes().out]).toEqual([0x68, 0x69, 0xe9, 0xff])
  })

  test('call back later and in order, also under fake timers', async ({ capture }) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'setImmediate', 'queueMicrotask'] })
    const calls = []
    process.stdout.write('a', () => calls.push('a'))
    const done = new Promise((resolve) => process.stdout.write('b', 'utf8', resolve))
    calls.push('returned')
    expect(await done).toBeNull()
    expect(calls).toEqual(['returned', 'a'])
    expect(capture.read().out).toBe('ab')
  })

  test('with bad arguments throw as they always do', ({ capture }) => {
    expect(() => process.stdout.write(42)).toThrow(/"chunk" argument/)
    expect(() => process.stdout.write('a', 'klingon')).toThrow(/Unknown encoding/)
    expect(capture.read().out).toBe('')
  })

  test('may split a character, even around a read', ({ capture }) => {
    const bytes = Buffer.from('a😀')
    process.stdout.write(bytes.subarray(0, 3))
    expect(capture.read().out).toBe('a')
    process.stdout.write(bytes.subarray(3))
    expect(capture.read().out).toBe('😀')
  })

  test("reach a user's spies and the capture", ({ capture }) => {
    const spies = [vi.spyOn(console, 'log'), vi.spyOn(process.stdout, 'write')]
    console.log('a')
    process.stdout.write('b')
    for (const spy of spies) expect(spy).toHaveBeenCalledOnce()
    vi.restoreAllMocks()
    process.stdout.write('c')
    expect(capture.read().out).toBe('a\nbc')
  })
})

test('disabled ends with its function, however that ends', async ({ capture }) => {
  expect(capture.disabled(() => 7)).toBe(7)
  expect(() => capture.disabled(() => JSON.parse('{'))).toThrow(SyntaxError)
  await expect(capture.disabled(() => Promise.reject(new Error('no')))).rejects.toThrow('no')
  expect(() => capture.disabled()).toThrow('disabled() takes a function')
  console.log('again')
  expect(capture.read().out).toBe('again\n')
})

describe('stdin', () => {
  test('gives what was fed, then ends, and can be fed again', async ({ capture }) => {
    capture.stdin('a')
    capture.stdin(Buffer.from('b'))
    expect(await text(process.stdin)).toBe('ab')
    capture.stdin('')
    expect(await text(process.stdin)).toBe('')
    capture.stdin('c')
    expect(fs.readFileSync(0, 'utf8')).toBe('c')
  })

  test('answers a prompt on the stream imported from node:process', async ({ capture }) => {
    capture.stdin('Ada\n')
    const prompt = createInterface({ input: importedStdin, output: process.stdout })
    expect(await prompt.question('Name? ')).toBe('Ada')
    prompt.close()
    expect(capture.read().out).toBe('Name? ')
  })

  test('fails at once when nobody fed it', async ({ capture }) => {
    const unfed = 'nothing was fed'
    await expect(text(process.stdin)).rejects.toThrow(unfed)
    expect(() => process.stdin.on('readable', () => {})).toThrow(unfed)
    expect(() => importedStdin.read()).toThrow(unfed)
    expect(() => fs.readFileSync(0)).toThrow(unfed)
    expect(() => capture.stdin(3)).toThrow('stdin() takes a string or a Uint8Array, but got 3.')
  })

  test.concurrent.for(['x', 'y'])('is separate for concurrent test %s', async (name, { capture }) => {
    capture.stdin(name)
    await sleep(5)
    expect(await text(process.stdin)).toBe(name)
  })
})

describe('captureStream', () => {
  test('holds the whole attempt, past read() and into onTestFinished', ({ task, capture }) => {
    const stream = captureStream(task, 'out')
    console.log('a')
    capture.readBytes().out.fill(0)
    onTestFinished(() => {
      console.log('b')
      expect(Buffer.from(stream.bytes()).toString()).toBe('a\nb\n')
    })
  })

  test('starts fresh on each repeat', { repeats: 2 }, ({ task }) => {
    const stream = captureStream(task, 'err')
    console.error('once')
    expect(Buffer.from(stream.bytes()).toString()).toBe('once\n')
  })
})

describe('shared work', () => {
  const listen = (server) => new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(server)))
  const serve = () =>
    listen(
      createServer((request, response) => {
        console.log(request.url)
        response.end()
      }),
    )
  const get = (server, path) => fetch(`http://127.0.0.1:${server.address().port}${path}`)
  let early = null
  let lazy = null
  beforeAll(async () => {
    early = await serve()
    expect(currentAttempt()?.task).toBeUndefined()
    return () => {
      early.close()
      lazy.close()
    }
  })

  test.for(['/1', '/2'])('belongs to the test that runs alone: %s', async (path, { capture }) => {
    lazy ??= await serve()
    await get(early, path)
    await get(lazy, path)
    expect(capture.read().out).toBe(`${path}\n${path}\n`)
  })

  test.concurrent('is refused in a concurrent test', async ({ capture }) => {
    await get(early, '/whose')
    expect(() => capture.read()).toThrow(
      /Cannot tell which concurrent test .*"\/whose\\n"\n.*without `concurrent`/,
    )
  })
})

describe.concurrent('currentAttempt', () => {
  test.for([9, 1, 5])('is right after %i ms', async (delay, { task }) => {
    await sleep(delay)
    expect(currentAttempt()?.task).toBe(task)
  })
})

test('a second evaluation of the package shares the capture', async ({ task, capture }) => {
  vi.resetModules()
  const again = await import('../../src/vitest/worker/fixtures/capture.js')
  expect(again.captureStream).not.toBe(captureStream)
  const stream = again.captureStream(task, 'out')
  console.log('once')
  expect(Buffer.from(stream.bytes()).toString()).toBe('once\n')
  expect(capture.read().out).toBe('once\n')
})

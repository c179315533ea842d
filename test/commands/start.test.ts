import { expect } from 'vitest'
import { isRunning, test, textOf } from './with-log.js'

const start = (log, code, options = {}, maxBytes = 1e6) => log.start('node', ['-e', code], options, maxBytes)
const FOREVER = 'setInterval(() => {}, 1000)'

test('a section stands where its command was started, with all that it printed', async ({ log }) => {
  const cat = log.start('cat', [], {}, 1e6)
  cat.write('one\n')
  await cat.waitFor('one')
  log.note('it has answered\n$ rm')
  await log.run('echo', ['beside'], {}, 1e6)
  cat.write(Buffer.from('two\n'))
  cat.end()
  expect(await cat.exited).toEqual({ stdout: 'one\ntwo\n', stderr: '', exitCode: 0 })
  expect(textOf(log)).toBe('$ cat &\none\ntwo\n\n$ # it has answered\n$ # $ rm\n\n$ echo beside\nbeside\n')
})

test('waitFor looks at both streams, past colour, and after the last thing found', async ({ log }) => {
  const server = start(
    log,
    `console.error('warn'); console.log('port \\x1b[1m1\\x1b[0m, port 2'); process.stdout.write('port 3'); setTimeout(() => console.log('45'), 5); ${FOREVER}`,
  )
  await server.waitFor('warn')
  const next = async () => (await server.waitFor(/port (\d+)\D/g))[1]
  expect([await next(), await next(), await next()]).toEqual(['1', '2', '345'])
  await expect(server.waitFor('port', { timeout: 20 })).rejects.toThrow(
    /did not print 'port' within 20 ms[\s\S]*port 345/,
  )
})

test('a wait is not met by older text on the other stream, or in the middle of a word', async ({ log }) => {
  const script = 'echo "0 errors" >&2; sleep 0.2; echo found 10 errors; exec cat'
  const watcher = log.start('sh', ['-c', script], {}, 1e6)
  await watcher.waitFor('found 1')
  await expect(watcher.waitFor(/\b0 errors/, { timeout: 20 })).rejects.toThrow('has printed that earlier')
})

test('nor by text from before an answer', async ({ log }) => {
  const watcher = log.start('sh', ['-c', 'printf "watching\\n0 errors\\n"; exec cat'], {}, 1e6)
  await watcher.answer('watching', '5 errors\n')
  expect((await watcher.waitFor(/(\d) errors/))[1]).toBe('5')
})

test('stop can give a slow shutdown more time', async ({ log }) => {
  const slow = log.start(
    'sh',
    ['-c', 'trap "sleep 2.2; exit 7" TERM; echo up; while :; do sleep 0.02; done'],
    {},
    1e6,
  )
  await slow.waitFor('up')
  expect(await slow.stop('SIGTERM', { timeout: 30_000 })).toMatchObject({ exitCode: 7 })
})

test('without a terminal, Enter is a line break', async ({ log }) => {
  const asker = log.start('sh', ['-c', 'printf Name?; read name; echo " [$name]"'], {}, 1e6)
  await asker.answer('Name?', ['Ada', '\r'])
  expect((await asker.exited).stdout).toBe('Name? [Ada]\n')
})

test('stop sends its signal, and records how the command took it', async ({ log }) => {
  const polite = start(
    log,
    `process.on('SIGHUP', () => console.log('reload')).on('SIGINT', () => process.exit(3)); console.log('up'); ${FOREVER}`,
  )
  await polite.waitFor('up')
  polite.signal('SIGHUP')
  await polite.waitFor('reload')
  expect(await polite.stop('SIGINT')).toMatchObject({ exitCode: 3 })
  expect(await log.start('sleep', ['60'], {}, 1e6).stop()).toMatchObject({ exitCode: null })
  expect(textOf(log)).toMatch(/&\nup\nreload\n\[exit 3\]\n\n\$ sleep 60 &\n\[signal SIGTERM\]\n$/)
})

test.for([false, true])(
  'one that ignores its signal is killed with its children, tty %s',
  async (tty, { log }) => {
    const deaf = log.start('sh', ['-c', 'trap "" TERM HUP; sleep 60 & echo child $!.; wait'], { tty }, 1e6)
    const [, child] = await deaf.waitFor(/child (\d+)\./)
    await deaf.stop()
    expect(textOf(log)).toContain('[signal SIGKILL]')
    await expect.poll(() => [deaf.pid, child].some(isRunning)).toBe(false)
  },
)

test.for([
  ['a text that never comes', (one) => one.waitFor('nope', { timeout: 10 }), 'did not print'],
  [
    'an end before the text',
    (one) => one.end() ?? one.waitFor('nope'),
    'it ended with exit code 0 before it printed',
  ],
  ['an unknown signal', (one) => one.stop('SIGNOPE'), "'SIGNOPE' is no signal"],
  ['a write after end()', (one) => one.end() ?? one.write('x'), /stdin is closed|has ended/],
  ['a write after the exit', (one) => one.stop().then(() => one.write('x')), 'it has ended'],
  ['screen() without tty', (one) => one.screen(), 'Start the command with tty: true'],
  ['resize() without tty', (one) => one.resize(1, 1), 'Start the command with tty: true'],
  ['a number to wait for', (one) => one.waitFor(5), 'a text or a RegExp'],
])('%s is an error that shows the output', async ([, act, says], { log }) => {
  const cat = log.start('cat', [], {}, 1e6)
  cat.write('so far\n')
  await cat.waitFor('so far')
  const { message } = await (async () => act(cat))().catch((error) => error)
  expect(message).toMatch(says)
  expect(message).toMatch(/^\$ cat &: [\s\S]*so far/)
})

test.for([false, true])('endless output is cut off at maxBytes, tty %s', async (tty, { log }) => {
  const flood = log.start('yes', [], { tty }, 1000)
  await expect(flood.waitFor('no')).rejects.toThrow('printed more than maxBytes')
  expect(textOf(log)).toBe('')
  await expect.poll(() => isRunning(flood.pid)).toBe(false)
})

// An option that is a function closes over the config file, which lives in Vitest's main process. A check is
// synchronous, so its worker blocks while a helper thread carries the call there over a local socket.
import type { MessagePort } from 'node:worker_threads'
import { messageOf } from '../support/errors.js'
import { parseJson, toJson } from '../support/real-json.js'
import { tmpdir, uniqueName } from '../support/real-node.js'

type Reply = { readonly value: unknown } | { readonly error: string }

const TIMEOUT_MS = 60_000

/** Serves `functions` until `close` is called. */
export function serveFunctions(functions: Readonly<Record<string, (argument: never) => unknown>>): {
  address: string
  close(): void
} {
  const name = `vitest-golden-${uniqueName().slice(0, 13)}`
  const directory = process.platform === 'win32' ? '\\\\.\\pipe' : shortDirectory()
  const address = process.getBuiltinModule('node:path').join(directory, name)
  const answer = (request: string): string => {
    try {
      const [option, argument] = parseJson(request) as [string, never]
      return toJson({ value: functions[option]?.(argument) })
    } catch (error) {
      return toJson({ error: messageOf(error) })
    }
  }
  const server = process.getBuiltinModule('node:net').createServer((socket) => {
    const lines = process.getBuiltinModule('node:readline').createInterface({ input: socket.unref() })
    lines.on('line', (request) => socket.write(`${oneLine(answer(request))}\n`))
    // A worker that is stopped resets its connection.
    lines.on('error', () => socket.destroy())
  })
  server.listen(address).unref()
  return { address, close: () => void server.close() }
}

/** A socket's path has room for about 100 bytes. */
function shortDirectory(): string {
  return Buffer.byteLength(tmpdir()) <= 70 ? tmpdir() : '/tmp'
}

/** JSON leaves these two as they are, and readline would take them for line ends. */
function oneLine(json: string): string {
  return json.replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')
}

const HELPER_THREAD = `
  const { address, port, signal } = process.getBuiltinModule('node:worker_threads').workerData
  const deliver = (reply) => {
    port.postMessage(reply)
    Atomics.store(signal, 0, 1)
    Atomics.notify(signal, 0)
  }
  const socket = process.getBuiltinModule('node:net').connect(address)
  process.getBuiltinModule('node:readline').createInterface({ input: socket })
    .on('line', deliver)
    .on('error', (error) => deliver(JSON.stringify({ error: error.message })))
  port.on('message', (request) => socket.write(request + '\\n'))
`

const helpers = new Map<string, { port: MessagePort; signal: Int32Array }>()

export function callRemote(address: string, option: string, argument: unknown): unknown {
  const { MessageChannel, receiveMessageOnPort, Worker } = process.getBuiltinModule('node:worker_threads')
  let helper = helpers.get(address)
  if (!helper) {
    const { port1, port2 } = new MessageChannel()
    helper = { port: port1, signal: new Int32Array(new SharedArrayBuffer(4)) }
    const workerData = { address, port: port2, signal: helper.signal }
    new Worker(HELPER_THREAD, { eval: true, execArgv: [], workerData, transferList: [port2] }).unref()
    helpers.set(address, helper)
  }
  helper.port.postMessage(oneLine(toJson([option, argument])))
  Atomics.wait(helper.signal, 0, 0, TIMEOUT_MS)
  Atomics.store(helper.signal, 0, 0)
  const text = receiveMessageOnPort(helper.port)?.message as string | undefined
  const reply: Reply = text ? parseJson(text) : { error: "Vitest's main process did not answer" }
  if (!('error' in reply)) return reply.value
  // A late answer must not pass for that of the next call.
  if (!text) helpers.delete(address)
  throw new Error(reply.error)
}

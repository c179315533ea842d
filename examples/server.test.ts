import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import pino from 'pino'
import { expect, struct, test } from 'vitest-golden'

// Made at import time, with a destination of its own.
const logger = pino({ name: 'web' }, { write() {} })

const server = createServer((request, response) => {
  response.statusCode = request.url === '/health' ? 200 : 404
  const log = logger.child({ path: request.url })
  log[response.statusCode === 200 ? 'info' : 'warn']({ status: response.statusCode }, 'request')
  response.end()
})

test('logs its requests', async ({ logs, golden }) => {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address() as AddressInfo
  logger.info({ port }, 'listening')
  for (const path of ['/health', '/nope']) await fetch(`http://127.0.0.1:${port}${path}`)
  server.close()

  expect(logs.warn).toHaveLogged(struct('request', { path: '/nope', status: 404 }))
  expect(logs.atLeast('error')).not.toHaveLogged()
  golden('log')
    .mutable({ n: /(?<="(?:time|pid|port)":)\d+/, host: /(?<="hostname":")[^"]*/ })
    .match(logs.from('web').text)
})

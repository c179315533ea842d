// The core needs no Vitest. Run this with: node --test examples/without-vitest.js
import assert from 'node:assert/strict'
import { test } from 'node:test'
import pino from 'pino'
import { captureLogs, compare, struct } from 'vitest-golden/core'

const logger = pino({ base: undefined }, { write() {} })

test('logs a job', (t) => {
  const logs = captureLogs()
  t.after(() => logs.stop())

  logger.info({ job: crypto.randomUUID() }, 'queued')

  const golden = '{"level":30,"time":<< :int >>,"job":"<< job:uuid >>","msg":"queued"}'
  const { pass, report, captures } = compare(golden, logs.info.text)
  assert.ok(pass, report)
  logs.info.assertLogged(struct('queued', { job: captures.job }))
})

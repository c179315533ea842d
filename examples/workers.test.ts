import { join } from 'node:path'
import { execa } from 'execa'
import { test } from 'vitest-golden'

const names = ['api', 'docs', 'web']
const worker = join(import.meta.dirname, 'programs/worker.js')

// `captureFd` does not work on Windows.
const options = { repeats: Number(process.env.REPEATS ?? 0), skip: process.platform === 'win32' }

// Three real processes write to this one's stdout, in an order that differs on every run.
test('three workers build side by side', options, async ({ captureFd: _, expectedOut, patterns }) => {
  await Promise.all(names.map((name) => execa(process.execPath, [worker, name], { stdio: 'inherit' })))
  console.log('all done')

  // The golden says that each worker keeps its own order and its process id. The pattern says what may come in between.
  patterns.noise.optional('...: still working').refused('...error...')
  expectedOut.using(patterns.noise).match()
})

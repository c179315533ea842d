import { join } from 'node:path'
import { execa } from 'execa'
import { expect, test } from 'vitest-golden'

const names = ['api', 'docs', 'web']
const worker = join(import.meta.dirname, 'programs/worker.js')

// Three real processes write to this one's stdout, in an order that differs on every run.
test('three workers build side by side', { repeats: Number(process.env.REPEATS ?? 0) }, async ({
  captureFd,
  expectedOut,
  patterns,
}) => {
  await Promise.all(names.map((name) => execa(process.execPath, [worker, name], { stdio: 'inherit' })))
  console.log('all done')

  // The patterns say what order each worker keeps, and what may come in between.
  patterns.noise.optional('...: still working')
  patterns.build.merge('noise').refused('...error...')
  for (const name of names) {
    patterns.build.inOrder(`
      ${name}: started as ...
      ${name}: fetched
      ${name}: built
      ${name}: ... is done
      all done
    `)
  }
  expect(captureFd.read().out).toMatchPattern(patterns.build)

  // The golden, written by hand, says that each line comes once, and that each worker keeps its process id.
  expectedOut.using(patterns.noise).match()
})

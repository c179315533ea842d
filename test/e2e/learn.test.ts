import { mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { config, project } from './project.js'

const file = (body) => `
  import { mkdtempSync } from 'node:fs'
  import { homedir, tmpdir } from 'node:os'
  import { expect, test } from 'vitest-golden'
  ${body}`
const DIR = '__golden__/a.test.js'

test('a flaky golden becomes stable, with all that a check supports', async () => {
  const app = project({
    'vitest.config.js': config(
      { projects: ['one', 'two'].map((name) => ({ extends: true, test: { name, pool: 'threads' } })) },
      '{ strict: true }',
    ),
    'a.test.js': file(`
      test('job', ({ expectedOut, tmpDir, patterns }) => {
        const [id, user] = [crypto.randomUUID(), 'user' + Math.random()]
        expectedOut.vars({ user }).using(patterns.noise.optional('debug ...')).edit((golden) => golden.replace('PID', process.pid))
        console.log(['job ' + id + ' by ' + user, 'debug ' + id, 'pid ' + process.pid, tmpDir + ' ' + homedir(), mkdtempSync(tmpdir() + '/own-'), 'end ' + id].join('\\n'))
      })
      test('data', ({ golden }) => void golden('json').options({ normalize: 'json' }).match({ at: Date.now() }))
      test('fits', ({ expectedOut }) => console.log(Math.random()))`),
    [`${DIR}/job.out`]: '<< # by hand >>\njob 0 by << user >>\npid PID\n',
    [`${DIR}/fits.out`]: '<<...>>\n',
  })
  const { all, exitCode } = await app.cli(['learn', 'a.test.js'])
  expect(exitCode, all).toBe(0)
  expect(all).toMatch(
    /^Run 1 of 3 \.\.\. 6 tests\n[\s\S]*^Proof [\s\S]*line 2 +<< job:uuid >> +[\da-f-]{36}, [\s\S]*2 written, 1 already fitting, 0 left/m,
  )
  expect(app.list(DIR).map((name) => app.read(`${DIR}/${name}`))).toEqual([
    '{\n  "at": << :epoch >>\n}\n',
    '<<...>>\n',
    '<< # by hand >>\njob << job:uuid >> by << user >>\npid PID\n<< tmpDir >> << homeDir >>\n<< :path >>/own-<< :id >>\nend << job:uuid >>\n',
  ])
  mkdirSync(join(app.root, 'tmp'))
  expect(await app.run([], { env: { CI: 'true', TMPDIR: join(app.root, 'tmp') } })).toMatchObject({
    exitCode: 0,
    passed: 6,
  })
})

test('what cannot be learnt is reported and left alone', async () => {
  const app = project({
    'a.test.js': file(`
      import { appendFileSync, readFileSync } from 'node:fs'
      appendFileSync('runs', '.')
      const run = readFileSync('runs').length
      test('words', ({ expectedOut }) => console.log(run % 2 ? 'status ok' : 'status failed'))
      test('bytes', ({ golden }) => void golden('bin').match(Uint8Array.of(0xff, run)))
      test('throws', ({ expectedOut }) => { expectedOut.match('a'); throw new Error('boom') })
      test('late', ({ expectedOut }) => console.log(run > 2 ? 'surprise' : 'run ' + run))`),
    [`${DIR}/words.out`]: 'old\n',
  })
  const { all, exitCode } = await app.cli(['learn', '--runs', '2'])
  expect(exitCode).toBe(1)
  for (const says of [
    '| status failed',
    'Bytes cannot be learnt',
    'boom',
    '| surprise',
    '0 written, 0 already fitting, 4 left',
  ])
    expect(all).toContain(says)
  expect([app.list(DIR), app.read(`${DIR}/words.out`), app.read('runs')]).toEqual([
    ['words.out'],
    'old\n',
    '...',
  ])
})

test('bad input exits with 2', async () => {
  const app = project({
    'a.test.js': file("test('a', () => {})"),
    'broken.config.js': 'throw new Error("no config")',
  })
  for (const [args, says] of [
    ['nope', 'no test matches "nope"'],
    ['--runs=1', 'a whole number from 2'],
    ['--config broken.config.js', 'no config'],
    ['a.test.js', 'nothing to learn'],
  ]) {
    expect(await app.cli(['learn', ...args.split(' ')])).toMatchObject({
      exitCode: 2,
      all: expect.stringContaining(says),
    })
  }
})

test('an interrupt changes no golden, and leaves nothing behind', async () => {
  const app = project({
    'a.test.js': file("test('a', ({ expectedOut }) => console.log(process.pid))"),
    'tmp/.keep': '',
    [`${DIR}/a.out`]: '1\n',
  })
  const learning = app.cli(['learn'], { env: { TMPDIR: join(app.root, 'tmp') } })
  learning.stdout.on('data', (chunk) => String(chunk).includes('Proof') && learning.kill('SIGINT'))
  expect(await learning).toMatchObject({ exitCode: 130 })
  expect([app.read(`${DIR}/a.out`), readdirSync(join(app.root, 'tmp'))]).toEqual(['1\n', ['.keep']])
})

test('a failure suggests it only for noise', async () => {
  const app = project({
    'a.test.js': file(`
      test('noise', ({ expectedOut }) => console.log('b in 7ms\\na'))
      test('count', ({ expectedOut }) => console.log('4 files in 7ms'))`),
    [`${DIR}/noise.out`]: 'a\nb in 5ms\n',
    [`${DIR}/count.out`]: '3 files in 5ms\n',
  })
  const { failed } = await app.run()
  expect(failed.noise).toContain('npx vitest-golden learn a.test.js')
  expect(failed.count).not.toContain('learn')
})

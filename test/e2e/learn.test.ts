import { mkdirSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { needs } from '../needs.js'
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
    /^Run 1 of 3 \.\.\. 6 tests\n[\s\S]*^Proof [\s\S]*lines 2, 6 +<< job:uuid >>\n +no longer checks which UUID this is, only that each job is the same. It saw [\da-f-]{36}, [\s\S]*2 written, 1 already fitting, 0 left/m,
  )
  expect(app.list(DIR).map((name) => app.read(`${DIR}/${name}`))).toEqual([
    '{\n  "at": << :int(13) >>\n}\n',
    '<<...>>\n',
    '<< # by hand >>\njob << job:uuid >> by << user >>\npid PID\n<< tmpDir >> << homeDir >>\n<< osTmpDir >>/own-<< :id(6) >>\nend << job:uuid >>\n',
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
    ['--runz 5', 'unknown option --runz'],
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
  needs('POSIX signals')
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

test.for(['home/tmp', 'my temp'])(
  'a system temp path under %s is learnt, and passes elsewhere',
  async (name) => {
    needs('POSIX paths, links and modes')
    const app = project({
      'a.test.js': file("test('a', ({ expectedOut }) => console.log('in ' + tmpdir() + '/cache'))"),
      [`${name}/.keep`]: '',
    })
    const env = { HOME: join(app.root, 'home'), TMPDIR: join(app.root, name) }
    expect(await app.cli(['learn', '--no-isolate', '-t', 'a'], { env })).toMatchObject({ exitCode: 0 })
    expect(app.read(`${DIR}/a.out`)).toBe('in << osTmpDir >>/cache\n')
    expect([(await app.run([], { env })).passed, (await app.run()).passed]).toEqual([1, 1])
  },
)

test('records and tasks are learnt inside a transcript and inline, and then catch a swap', async () => {
  const app = project({
    'roles.js': `import { appendFileSync, readFileSync } from 'node:fs'
      const count = new URL(process.argv[2], import.meta.url)
      appendFileSync(count, '.')
      const roles = process.argv[3] ? ['guest', 'admin'] : ['admin', 'guest']
      const records = ['ann', 'bob'].map((name, at) => name + ':\\n  role: ' + roles[at])
      console.log((readFileSync(count).length % 2 ? records : records.reverse()).join('\\n'))`,
    'a.test.js': file(`import { execFileSync } from 'node:child_process'
      const args = (name) => [process.cwd() + '/roles.js', name, ...(process.env.SWAP ? ['swap'] : [])]
      test('command', ({ transcript }) => transcript.edit((golden) => golden.replace(/ count1$/m, process.env.SWAP ? '$& swap' : '$&')).run('node', args('count1')))
      test('inline', () => expect(execFileSync('node', args('count2')).toString()).toMatchInlineGolden())`),
  })
  const { all, exitCode } = await app.cli(['learn'])
  expect(exitCode, all).toBe(0)
  expect(all).toContain('no longer checks the order of these 2 records, only the lines within each')
  expect(await app.run()).toMatchObject({ passed: 2 })
  const named = expect.stringMatching(/= in the part that starts at line \d+: "ann:"/)
  expect((await app.run([], { env: { SWAP: '1' } })).failed).toEqual({ command: named, inline: named })
})

import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { execa } from 'execa'
import { describe, expect, test } from 'vitest-golden'
import { needs } from '../needs.js'
import { config, installation, project } from './project.js'

const DIR = '__golden__/a.test.js'

async function failing(files = {}) {
  const app = project({
    'a.test.js': `
      import { test } from 'vitest-golden'
      const outputs = { fresh: 'hello', slow: 'built 3 files in 12ms', worded: 'job 7 failed', banned: 'bad', edited: 'new' }
      for (const [title, output] of Object.entries(outputs)) test(title, ({ expectedOut }) => console.log(output))`,
    [`${DIR}/slow.out`]: 'built 3 files in 5ms\n',
    [`${DIR}/worded.out`]: 'job << :int >> passed\n',
    [`${DIR}/banned.out`]: '<< @refused >> bad\n',
    [`${DIR}/edited.out`]: 'old\n',
    ...files,
  })
  const git = (...args) => execa('git', args, { cwd: app.root })
  await git('init')
  await git('add', '.')
  const { all } = await app.vitest(['run'])
  expect((await git('ls-files', '--others', '--exclude-standard', '--exclude=node_modules')).stdout).toBe('')
  app.write(`${DIR}/edited.out`, 'edited since\n')
  return { app, all }
}

test('a pending result is cleared when its test passes or is gone', async () => {
  const { app, all } = await failing({ 'vitest.config.js': config({}, '') })
  expect(all).toContain(`To loosen it: npx vitest-golden accept --loosen ${DIR}/slow.out`)
  expect(all).toMatch(/-u would fail: .*banned\.out:1: cannot update/)
  app.write(`${DIR}/edited.out`, 'new\n')
  app.write('a.test.js', app.read('a.test.js').replace("fresh: 'hello',", ''))
  await app.vitest(['run'])
  expect(JSON.parse((await app.cli(['status', '--json'])).stdout).map(({ test }) => test)).toEqual([
    'banned',
    'slow',
    'worded',
  ])
})

// `script` of util-linux gives the command a real terminal.
test.runIf(process.platform === 'linux')('review takes its keys from a terminal', async ({ golden }) => {
  const { app } = await failing()
  const command = `'${installation.node}' '${installation.dir}/node_modules/.bin/vitest-golden' review`
  const review = execa('script', ['-qec', command, '/dev/null'], { cwd: app.root, env: { NO_COLOR: '1' } })
  // The first a is no choice for a blocked result, and must be ignored.
  const keys = ['ar', 's', 'a', 'l', 'q']
  let seen = ''
  review.stdout.on('data', (chunk) => {
    seen += chunk
    if (seen.split('[q]uit').length - 1 > 5 - keys.length) review.stdin.write(keys.shift())
  })
  golden('txt').match((await review).stdout.trim())
  expect([app.read(`${DIR}/fresh.out`), app.read(`${DIR}/slow.out`)]).toEqual([
    'hello\n',
    'built 3 files in << :duration >>\n',
  ])
})

describe('check', () => {
  test('reads standard input, records and merges', async () => {
    const app = project({})
    const check = async (input, ...args) =>
      (await app.cli(['check', 'new/a.out', '--var', 'who=a=b', ...args], { input })).exitCode
    expect(await check('a=b took 5ms', '--update', '--mutable', 'duration')).toBe(0)
    expect([
      await check('a=b took 9s'),
      await check('a=b needed 9s'),
      await check('a=b needed 9s', '-u'),
    ]).toEqual([0, 1, 0])
    expect(app.read('new/a.out')).toBe('<< who >> needed << :duration >>\n')
    expect(await check('x'.repeat(100), '--max-bytes', '50')).toBe(2)
  })
})

test('killing an update leaves every golden whole, old or new', async () => {
  needs('POSIX signals')
  const text = (word) => `${word.repeat(100)}\n`.repeat(1000)
  const names = Array.from({ length: 150 }, (_, at) => `${DIR}/t-${at}.out`)
  const app = project({
    ...Object.fromEntries(names.map((name) => [name, text('old')])),
    'a.test.js': `
      import { test } from 'vitest-golden'
      for (let at = 0; at < 150; at++) test('t ' + at, ({ expectedOut }) => void expectedOut.match(${JSON.stringify(text('new'))}))`,
  })
  // In a thread pool, the one process is the one that writes.
  const update = app.vitest(['run', '--pool=threads', '-u'])
  // Whatever is read here, at any moment, is what a kill at that moment would leave.
  const state = (name) =>
    ['old', 'new'].find((word) => readFileSync(`${app.root}/${name}`, 'utf8') === text(word)) ?? 'torn'
  for (const name of names.slice(0, 20)) {
    while (state(name) === 'old') await sleep(0)
    expect(state(name)).toBe('new')
  }
  update.kill('SIGKILL')
  await update
  expect([...new Set(names.map(state))]).toEqual(['new', 'old'])
})

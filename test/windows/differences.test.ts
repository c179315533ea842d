// Where Windows differs from Linux.
import { expect, test } from 'vitest'
import { filesOf } from '../e2e/manual.js'
import { checkout, config, passes } from './checkout.js'

const file = (body) => `import { join } from 'node:path'
import { expect, test, writeTree } from 'vitest-golden'
${body}`
const DIR = '__golden__/a.test.js'

test('a path with backslashes gets a hint, and an update makes one golden for both', async () => {
  const linux = checkout('linux', {
    'vitest.config.js': config('snapshots: true'),
    'my tests/a.test.js': file(`
      test('paths', ({ expectedOut, tmpDir }) => {
        console.log('wrote', join('dist', 'a.js'), 'for http://a/b')
        console.log(join(tmpDir, 'my dir', 'b.js'))
        console.log(JSON.stringify({ dir: join('src', 'lib') }))
      })
      test('snapshot', () => expect(join('src', 'lib')).toMatchSnapshot())`),
  })
  passes(await linux.vitest(['-u']))
  const windows = linux.copyTo('windows')
  const { all } = await windows.vitest()
  expect(all).toContain('Lines 1, 2, 3 differ only in / against \\.')
  expect(all).toContain('npx vitest run "my tests/a.test.js" -u')
  passes(await windows.vitest(['-u']))
  const golden = '__golden__/my tests/a.test.js/paths.out'
  const files = 'wrote dist<< sep >>a.js for http://a/b\n<< tmpDir >>/my dir<< sep >>b.js\n'
  expect(windows.read(golden)).toBe(`${files}{"dir":"src<< jsonSep >>lib"}\n`)
  passes(await windows.copyTo('linux').vitest())
})

test('the mark of an executable file passes, and stays in an update', async () => {
  const golden = `${DIR}/tree.transcript`
  const linux = checkout('linux', {
    'a.test.js': file(`
      import { writeFileSync } from 'node:fs'
      test('tree', async ({ transcript, tmpDir }) => {
        transcript.mutable('uuid')
        const { WORD = 'one' } = process.env
        for (const [name, text] of [['a', WORD + '\\n'], ['b-' + crypto.randomUUID(), ''], ['c', '\\0' + WORD], ['d-1.' + WORD.charCodeAt(0), '']])
          writeFileSync(join(tmpDir, name), text, { mode: 0o755 })
        await transcript.tree()
      })`),
  })
  passes(await linux.vitest(['-u']))
  const windows = linux.copyTo('windows')
  passes(await windows.vitest())
  passes(await windows.vitest(['-u'], { WORD: 'two' }))
  passes(await linux.vitest(['-u'], { WORD: 'two' }))
  expect(windows.read(golden)).toBe(linux.read(golden))
  expect(windows.read(golden).match(/executable/g)).toHaveLength(4)
})

test.for(['update', 'accept'])(
  'after a title has changed only its case, %s renames its golden',
  async (way) => {
    const windows = checkout('windows', {
      'vitest.config.js': config(),
      'a.test.js': file(
        `test.describe('queue', () => { test('job', ({ expectedOut }) => console.log('1')) })`,
      ),
      [`${DIR}/Queue/Job.out`]: way === 'update' ? '<< :int >>\n' : '<< :int >>\ngone\n',
    })
    if (way === 'accept') await windows.vitest()
    passes(await (way === 'update' ? windows.vitest(['-u']) : windows.cli(['accept'])))
    expect([windows.list(DIR), windows.read(`${DIR}/queue/job.out`)]).toEqual([
      ['queue', 'queue/job.out'],
      '<< :int >>\n',
    ])
  },
)

test('a directory in use, a taskkill that fails, and a tool beside cwd', async () => {
  const windows = checkout('windows', {
    'vitest.config.js': `import { golden } from 'vitest-golden/plugin'
      const projects = ['forks', 'threads'].map((pool) => ({ extends: true, test: { name: pool, pool, include: [pool + '.test.js'] } }))
      export default { plugins: [golden({ strict: true })], test: { projects, testTimeout: 60_000 } }`,
    'forks.test.js': file(`
      import { spawn } from 'node:child_process'
      import { once } from 'node:events'
      import { existsSync } from 'node:fs'
      let entered, holder, pid
      test('enters', ({ tmpDir }) => process.chdir((entered = tmpDir)))
      test('was removed', () => expect(existsSync(entered)).toBe(false))
      test('is held', async ({ tmpDir }) => {
        holder = spawn(process.execPath, ['-e', 'console.log(); process.stdin.resume()'], { cwd: tmpDir })
        await once(holder.stdout, 'data')
      })
      test('lets go', () => void holder.kill())
      test('runs out of time', async ({ transcript }) => {
        process.env.PATH = ''
        const command = transcript.start('node', ['-e', 'setInterval(() => {}, 1000)'], { timeout: 1000 })
        await expect(command.exited).rejects.toThrow('did not end')
        await expect.poll(() => { try { return process.kill(command.pid, 0) } catch { return false } }, { timeout: 10_000 }).toBe(false)
      })`),
    'threads.test.js': file(`
      test('tool', async ({ transcript, tmpDir }) => {
        await writeTree(tmpDir, { 'sub/tool.cmd': '@echo found\\r\\n' })
        await transcript.inline('$ ./tool\\nfound').run('./tool', [], { cwd: 'sub' })
      })`),
  })
  const all = passes(await windows.vitest())
  expect(all).toMatch(/Tests +6 passed/)
  expect(all.match(/could not remove/g)).toHaveLength(1)
})

test.for([
  ['README.md', 3],
  ['docs/prompts.md', 2],
])('the examples of %s pass', async ([page, count]) => {
  // Wine cannot give the wizard a terminal.
  const { all } = await checkout('windows', filesOf(page)).vitest([
    '--exclude',
    '**/wizard.test.ts',
    '--testTimeout',
    '60000',
  ])
  expect(all).toMatch(new RegExp(`Tests +${count} passed \\(${count}\\)`))
})

import { writeFile } from 'node:fs/promises'
import { devNull } from 'node:os'
import { join } from 'node:path'
import { execa } from 'execa'
import { test } from 'vitest-golden'

const env = { GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1', LC_ALL: 'C' }

test('commits to a new repository', async ({ expectedOut, tmpDir }) => {
  const git = async (...args: string[]) => {
    const identity = ['-c', 'user.name=Example', '-c', 'user.email=git@example.com']
    const { stdout } = await execa('git', [...identity, ...args], { cwd: tmpDir, env })
    console.log(`$ git ${args.join(' ')}${stdout && '\n'}${stdout}`)
  }
  const branch = `topic-${process.pid}`

  await git('init', '--initial-branch', branch)
  await writeFile(join(tmpDir, 'notes.txt'), 'one\ntwo\n')
  await git('add', 'notes.txt')
  await git('commit', '--message', 'Add notes')
  await git('log', '--stat', '--date=iso-strict')

  expectedOut
    .vars({ branch })
    .mutable('timestamp', { commit: /\b[0-9a-f]{7,40}\b/ })
    // The wording of this message is git's own affair. The golden keeps it for the reader, and the check lets it vary.
    .edit((golden) => golden.replace('Initialized empty Git repository', '<< ... >>'))
})

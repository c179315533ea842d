import { test, writeTree } from 'vitest-golden'

const identity = { GIT_AUTHOR_NAME: 'Example', GIT_COMMITTER_NAME: 'Example', EMAIL: 'git@example.com' }

test('commits to a new repository', async ({ transcript, tmpDir }) => {
  transcript.mutable('timestamp', { commit: /\b[0-9a-f]{7,40}\b/ })
  const git = (...args: string[]) => transcript.run('git', args, { env: identity })

  await writeTree(tmpDir, { 'notes.txt': 'one\ntwo\n' })
  await git('init', '--initial-branch', 'main')
  await git('add', 'notes.txt')
  await git('commit', '--message', 'Add notes')
  await git('log', '--stat', '--date=iso-strict')
})

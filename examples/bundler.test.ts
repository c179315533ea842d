import { test, writeTree } from 'vitest-golden'

// By hand, the golden names the chunk's hash, so the import must lead to the file. A new version may change the hash.
test('splits a bundle', async ({ transcript, tmpDir }) => {
  await writeTree(tmpDir, {
    'src/main.js': "const { greet } = await import('./greet.js')\ngreet()\n",
    'src/greet.js': "export const greet = () => console.log('hello')\n",
  })
  await transcript.run('rolldown', ['src/main.js', '--dir', 'dist', '--minify'])
  await transcript.tree('dist')
  await transcript.run('node', ['dist/main.js'])
})

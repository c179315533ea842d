import { test, writeTree } from 'vitest-golden'

test('serves a page, and notices a change', async ({ transcript, tmpDir }) => {
  await writeTree(tmpDir, { 'index.html': '<h1>Shop</h1>\n' })
  const server = transcript.start('vite', ['--host', '127.0.0.1', '--port', '0'])
  const [url] = await server.waitFor(/http:\S+/)
  const heading = async () => /<h1>.*/.exec(await (await fetch(url)).text())?.[0]
  transcript.note(`GET / ${await heading()}`)

  await writeTree(tmpDir, { 'index.html': '<h1>Sale</h1>\n' })
  await server.waitFor('page reload')
  transcript.note(`GET / ${await heading()}`)
  await server.stop('SIGINT')
})

import { join } from 'node:path'
import { test } from 'vitest-golden'

// Nothing here says what varies. `npx vitest-golden learn queue` wrote the golden.
test('builds a batch', async ({ transcript }) => {
  await transcript.run('node', [join(import.meta.dirname, 'programs/queue.js')])
})

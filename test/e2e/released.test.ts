// `format-3.json` holds a project as commit 4b58080 left it: recorded with WORD=one, and then run with WORD=two.
import { expect, test } from 'vitest'
import files from './format-3.json' with { type: 'json' }
import { project } from './project.js'

test('its goldens and snapshots pass', async () => {
  const app = project(files)
  expect(await app.run([], { env: { WORD: 'one', CI: 'true' } })).toMatchObject({ exitCode: 0, passed: 5 })
})

test('its pending results can be accepted', async () => {
  const app = project(files)
  const states = JSON.parse((await app.cli(['status', '--json'])).stdout).map(
    ({ test, state }) => `${test}: ${state}`,
  )
  expect(states).toEqual(['file: changed', 'new: new', 'inline: changed', 'wrapper: blocked'])
  await app.cli(['accept'])
  const { failed, passed } = await app.run([], { env: { WORD: 'two', CI: 'true' } })
  expect([Object.keys(failed), passed]).toEqual([['wrapper'], 6])
})

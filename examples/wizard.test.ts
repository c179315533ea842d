import { keys, test } from 'vitest-golden'

test('scaffolds a project', async ({ transcript }) => {
  const wizard = transcript.start('create-vite', [], { tty: { columns: 200 } })
  await wizard.answer('Project name', ['shop', keys.enter])
  await wizard.answer('Select a framework', keys.enter)
  await wizard.answer('Select a variant', [keys.down, keys.enter])
  await wizard.answer('Add Vite DevTools', keys.enter)
  await wizard.answer('Install with', [keys.right, keys.enter])
  await wizard.exited
  await transcript.tree('shop', { contents: false })
})

test('leaves nothing behind after Ctrl-C', async ({ transcript }) => {
  const wizard = transcript.start('create-vite', [], { tty: true })
  await wizard.answer('Project name', ['shop', keys.enter])
  await wizard.answer('Select a framework', keys.ctrlC)
  await wizard.exited
  await transcript.tree()
})

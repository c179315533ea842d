import { keys, test } from 'vitest-golden'
import { setup } from './programs/setup.js'

// The golden is what is left on the screen, not each frame.
test('asks two questions', async ({ capture, expectedOut: _ }) => {
  capture.tty()
  const running = setup()
  await capture.answer('Name?', ['shop', keys.enter])
  await capture.answer('Language?', [keys.down, keys.enter])
  await running
})

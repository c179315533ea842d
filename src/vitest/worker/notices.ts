import { hasPlugin } from './project.js'
import { type Attempt, partOf } from './running-test.js'

/** The plugin puts these lines in its summary. Without one they are printed with the test, once capture is over. */
export function tellWithoutPlugin(attempt: Attempt, lines: readonly string[]): void {
  if (lines.length === 0 || hasPlugin()) return
  const { all } = partOf(attempt, 'notices', () => ({
    all: [] as string[],
    last: (): void => void console.warn(all.join('\n')),
  }))
  for (const line of lines) all.push(line)
}

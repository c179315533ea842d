// What could be wrong with a recording, for reasons that lie in the test and not in the text.
import { dirname, extname } from 'node:path'
import type { Settings } from '../../check/settings.js'
import { checkStored } from '../../check/stored-golden.js'
import { fixedStore } from '../../store/golden-store.js'
import { DEFAULT_DIR } from '../../store/names.js'
import { GoldenError, orRefusal } from '../../support/errors.js'
import { spawnSync } from '../../support/real-node.js'
import { quote } from '../../support/safe-text.js'
import { isInsideWaitFor, rootDir } from '../internals/worker-state.js'
import type { Attempt, Test } from './attempt.js'
import type { Location } from './locate-golden.js'
import { hasPlugin } from './project.js'

const earlierTexts = new WeakMap<Test, Map<string, string | Buffer>>()

/** Notes a text that has passed, or been recorded, under update. */
export function rememberText(task: Test, { file }: Location, actual: string | Buffer): void {
  earlierTexts.set(task, (earlierTexts.get(task) ?? new Map()).set(file, actual))
}

export function warningsOfRecording(
  { attempt, location, source }: { attempt: Attempt; location: Location; source: string },
  content: string | Buffer,
  isNew: boolean,
  settings: Settings,
): string[] {
  const earlier = earlierTexts.get(attempt.task)?.get(location.file)
  const check =
    earlier === undefined ? undefined : orRefusal(() => checkStored(fixedStore(content), earlier, settings))
  const differing = check && 'sides' in check ? (check.sides()?.actual ?? '').split('\n') : undefined
  const lines = new Set(check && 'sides' in check ? check.sides()?.expected.split('\n') : [])
  return [
    source === 'out' &&
      content.length === 0 &&
      !settings.using &&
      "nothing was captured, so the recording checks nothing. A child with inherited stdio needs captureFd, and a spy on the console hides its output. If the test prints nothing, say so with match('').",
    differing &&
      `an earlier repeat, retry or match() had other output, which the recording does not fit: ${quote(differing.find((line) => !lines.has(line)) ?? differing[0] ?? '')}. ` +
        'Every match must fit the one golden. Match a growing stream once, and for output that varies run npx vitest-golden learn.',
    isInsideWaitFor(attempt.task) &&
      'vi.waitFor() recorded its first try, so the golden may be cut short. Use await expectedOut.eventually(), and record again.',
    isNew &&
      !location.site &&
      isIgnored(location.path) &&
      `git ignores this file, so it will be missing in CI. Add the line !**/${DEFAULT_DIR}/** to .gitignore, or its like for your golden directory.`,
  ].filter((warning) => typeof warning === 'string')
}

const ignored = new Map<string, boolean>()

/** Asked once for each directory and extension, which is what ignore rules go by. */
function isIgnored(path: string): boolean {
  const key = `${dirname(path)}/*${extname(path)}`
  if (!ignored.has(key))
    ignored.set(
      key,
      spawnSync('git', ['check-ignore', '--quiet', '--', path], { cwd: rootDir(), stdio: 'ignore' })
        .status === 0,
    )
  return ignored.get(key) === true
}

/** Vitest would collect such a golden, and run what the program printed. The plugin excludes the default directory. */
export function refuseTestFileName({ file }: Location): void {
  const looksLikeTest = /(?:\.(?:test|spec|bench)|(?:^|\/)__tests__\/.*)\.[cm]?[jt]sx?$/.test(file)
  if (!looksLikeTest || (hasPlugin() && file.split('/').includes(DEFAULT_DIR))) return
  throw new GoldenError(
    `Vitest would take this golden for a test file, and run it. Add .txt to its name, or keep it in ${DEFAULT_DIR} and add the plugin.`,
    { file },
  )
}

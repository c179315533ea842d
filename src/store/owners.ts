// Which test a file in the golden directory belongs to.
import { testFileOf } from './names.js'

export interface GoldenOwner {
  /** Relative to the project's root. */
  readonly testFile: string
  /** The part of a golden's file name that comes from the titles of the test and its suites. */
  readonly stem: string
  readonly suffix?: string | undefined
}

const NAME =
  /^(?<directory>(?:.*\/)?[^/]*\.[^/]*)\/(?<stem>(?:[\p{L}\p{M}\p{N}-]+\/)*[\p{L}\p{M}\p{N}-]+)(?:@(?<suffix>[^/]+?))?\.(?<name>[^/]+)$/u

/** The test that a default name comes from. Titles lose their dots, so the last directory with one is the test file. */
export function ownerByName(file: string): (GoldenOwner & { readonly name: string }) | undefined {
  const { directory, stem, suffix, name } = NAME.exec(file)?.groups ?? {}
  if (!directory || !stem || !name) return undefined
  // A suffix may have dots of its own.
  const stream = suffix && /\.(out|err|transcript)$/.exec(name)?.[1]
  return { testFile: testFileOf(directory), stem, suffix, name: stream || name }
}

/** Whether this is the name of a fixture's own golden, which a user's file is unlikely to have. */
export function isStream(name: string): boolean {
  return name === 'out' || name === 'err' || name === 'transcript'
}

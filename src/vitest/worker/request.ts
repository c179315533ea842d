import type { Options } from '../../check/options.js'
import { type Settings, settingsOf } from '../../check/settings.js'
import type { Variables } from '../../language/template/nunjucks.js'
import { homeDirectory, tmpdir } from '../../support/real-node.js'
import { rootDir } from '../internals/worker-state.js'
import type { ExpectationOptions } from '../options.js'
import type { Attempt } from './attempt.js'
import { terminalOf } from './capture-fixtures.js'
import { learning } from './project.js'
import type { GoldenLocation, OutputSource } from './stores/location.js'

/** One check that a test asks for. */
export interface CheckRequest {
  readonly attempt: Attempt
  readonly location: GoldenLocation
  readonly options: Options & ExpectationOptions
  readonly actual: unknown
  /** Set for a transcript, whose commands may have had a home directory of their own. */
  readonly transcript?: { readonly homeDir: string | undefined }
  /** The golden is that of a captured stream, and so shows on the test's terminal. */
  readonly isStream: boolean
  readonly source: OutputSource
}

export function builtInVariables({ task }: Attempt, homeDir = homeDirectory()): Variables {
  const { tmpDir } = task.context as { tmpDir?: unknown }
  return {
    ...(typeof tmpDir === 'string' && { tmpDir }),
    // Other recordings leave it alone, as it is often as short as /tmp. Under `learn` each run has its own.
    ...(learning() && { osTmpDir: tmpdir() }),
    rootDir: rootDir(),
    homeDir,
  }
}

export function settingsFor({ attempt, location, options, transcript, isStream }: CheckRequest): Settings {
  return settingsOf(options, builtInVariables(attempt, transcript?.homeDir), {
    origin: location.store.origin,
    exactResults: transcript !== undefined,
    size: !transcript && (isStream || options.ansi) ? terminalOf(attempt) : undefined,
  })
}

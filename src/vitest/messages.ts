// What the plugin and `learn` tell Vitest's workers, through `provide`. The answers are in `update/usage.ts`.

import type { PluginOptions } from './options.js'

export const KEY = 'vitest-golden'
/** The key of a `Learning`. */
export const LEARN_KEY = `${KEY}-learn`
/** True under `--run`. */
export const FIND_ALL_KEY = `${KEY}-find-all`
/** The name of the error with which a test then ends, if it has left pending results. */
export const PENDING_ERROR = 'PendingResults'
/** Under update: the `.snap` files that several projects or test files use, or `'all'` if that is not known. */
export const SHARED_KEY = `${KEY}-shared`

export interface PluginMessage {
  /** Without those that are functions. */
  readonly options: PluginOptions
  /** The options that are functions, and where to call them. */
  readonly remote?: { readonly address: string; readonly names: readonly string[] } | undefined
  /** `--update=new`, which a worker cannot tell from a plain run. */
  readonly writesNew: boolean
}

// What the plugin in Vitest's main process and the fixtures in its workers tell each other.
import type { PluginOptions } from './options.js'

export const KEY = 'vitest-golden'

/** From the plugin, through `provide`. */
export interface Provided {
  /** Without those that are functions. */
  readonly options: PluginOptions
  /** The options that are functions, and where to call them. */
  readonly remote?: { readonly address: string; readonly names: readonly string[] } | undefined
  readonly watching: boolean
}

/** From a test, through `task.meta`, which also survives shards and blob reports. */
export interface Usage {
  /** The golden's path from the root. */
  readonly golden: string
  readonly suffix: string | undefined
  outcome: 'written' | 'updated' | 'pending' | undefined
  /** Of what the test wrote. */
  digest?: string
  /** What the update dropped. */
  notes?: readonly string[]
}

export function usageOf(meta: object): readonly Usage[] {
  return (meta as { [KEY]?: Usage[] })[KEY] ?? []
}

/** The test's entry for this golden, made on first use. */
export function noteUsage(meta: object, golden: string, suffix: string | undefined): Usage {
  const known = usageOf(meta).find((usage) => usage.golden === golden)
  const usage = known ?? { golden, suffix, outcome: undefined }
  if (!known) Reflect.set(meta, KEY, [...usageOf(meta), usage])
  return usage
}

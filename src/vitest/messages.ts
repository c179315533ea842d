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
  /** By the golden's path from the root. */
  readonly [golden: string]: {
    readonly suffix?: string | undefined
    readonly outcome?: 'written' | 'updated' | 'pending' | undefined
  }
}

export function usageOf(meta: object): Usage {
  return (meta as { [KEY]?: Usage })[KEY] ?? {}
}

export function noteUsage(meta: object, golden: string, usage: Usage[string]): void {
  const all = usageOf(meta)
  Object.assign(meta, { [KEY]: { ...all, [golden]: { ...all[golden], ...usage } } })
}

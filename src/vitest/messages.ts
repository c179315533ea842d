// What the plugin in Vitest's main process and the fixtures in its workers tell each other.

import type { Version } from '../record/learn/version.js'
import type { Write } from '../store/batch.js'
import { fromHere } from '../store/files.js'
import type { LiteralAddress } from '../store/inline/find-literal.js'
import type { PluginOptions } from './options.js'

/** How both sides name one test file in one project. */
export function fileRunName(project: string | undefined, path: string): string {
  return `${project ? `[${project}] ` : ''}${fromHere(path)}`
}

export const KEY = 'vitest-golden'

/** From the plugin, through `provide`. */
export interface Provided {
  /** Without those that are functions. */
  readonly options: PluginOptions
  /** The options that are functions, and where to call them. */
  readonly remote?: { readonly address: string; readonly names: readonly string[] } | undefined
  /** `--update=new`, which a worker cannot tell from a plain run. */
  readonly writesNew: boolean
  /** Whether the plugin writes the inline goldens. Otherwise each test file does, as without it. */
  readonly writesInline: boolean
}

export const LEARN_KEY = `${KEY}-learn`

/** From the `learn` command, through `provide`. */
export interface Learning {
  /** In the last run: the goldens to prove, by `goldenKey`, in base64. */
  readonly candidates?: Readonly<Record<string, string>> | undefined
}

export type Observation = {
  /** The digest of the stored golden; null if there is none. */
  readonly base: string | null
  readonly literal: LiteralAddress | undefined
  /** Whether that passes. */
  readonly fits: boolean
} & (
  | { readonly kind: 'text'; readonly version: Version }
  | { readonly kind: 'bytes'; readonly base64: string }
)

export function goldenKey(root: string, golden: string): string {
  return `${root}\0${golden}`
}

/** From a test, through `task.meta`, which also survives shards and blob reports. */
export interface Usage {
  /** The golden's path from the root, or the name of an inline one. */
  readonly golden: string
  readonly suffix: string | undefined
  outcome: 'written' | 'updated' | 'pending' | undefined
  /** Of what the test wrote. */
  digest?: string
  /** Under `learn`: what this run has shown. */
  observed?: Observation | undefined
  /** Where the last check failed, and its report. */
  mismatch?: { readonly line: number; readonly report: string } | undefined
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

/** From a test file, through its `meta`: what it would have an inline golden say. */
export interface Wish extends Write {
  readonly content: string
  /** Otherwise it is only pending. */
  readonly recorded: boolean
}

const WISHES = `${KEY}-inline`

export function wishesIn(meta: object): readonly Wish[] {
  return Reflect.get(meta, WISHES) ?? []
}

export function noteWishes(meta: object, wishes: readonly Wish[]): void {
  if (wishes.length > 0) Reflect.set(meta, WISHES, wishes)
}

export interface TestWarning {
  readonly message: string
  /** The golden's path from the root, if it is about one. */
  readonly golden?: string | undefined
}

const WARNINGS = `${KEY}-warnings`

export function warningsIn(meta: object): readonly TestWarning[] {
  return Reflect.get(meta, WARNINGS) ?? []
}

/** Returns false if the test has this warning already. */
export function noteWarning(meta: object, warning: TestWarning): boolean {
  const known = warningsIn(meta)
  return (
    !known.some(({ message }) => message === warning.message) &&
    Reflect.set(meta, WARNINGS, [...known, warning])
  )
}

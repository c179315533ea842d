// What the plugin in Vitest's main process and the fixtures in its workers tell each other.

import type { Version } from '../record/learn/version.js'
import type { DeferredWrite } from '../store/deferred-writes.js'
import type { LiteralAddress } from '../store/inline/find-literal.js'
import type { PluginOptions } from './options.js'

export const KEY = 'vitest-golden'

/** From the plugin, through `provide`. */
export interface PluginMessage {
  /** Without those that are functions. */
  readonly options: PluginOptions
  /** The options that are functions, and where to call them. */
  readonly remote?: { readonly address: string; readonly names: readonly string[] } | undefined
  /** `--update=new`, which a worker cannot tell from a plain run. */
  readonly writesNew: boolean
}

export const LEARN_KEY = `${KEY}-learn`

/** From the `learn` command, through `provide`. */
export interface Learning {
  /** In the last run: the learnt goldens to check against, by `goldenKey`, in base64. */
  readonly candidates?: Readonly<Record<string, string>> | undefined
  /** In the run that writes snapshots: the digest that each must still have, by `goldenKey`. */
  readonly writeSnapshots?: Readonly<Record<string, string | null>> | undefined
}

/** What one run under `learn` has seen of a golden. */
export type Observation = {
  /** The digest of the stored golden; null if there is none. */
  readonly base: string | null
  readonly literal: LiteralAddress | undefined
  /** Whether the output matches the stored golden. */
  readonly fits: boolean
  /** Set for one of Vitest's snapshots, with its stored text as a golden. */
  readonly snapshot?: { readonly golden: string | undefined; readonly isInline: boolean } | undefined
} & (
  | { readonly kind: 'text'; readonly version: Version }
  | { readonly kind: 'bytes'; readonly base64: string }
)

export function goldenKey(root: string, golden: string): string {
  return `${root}\0${golden}`
}

/** One test's use of one golden. It comes through `task.meta`, which also survives shards and blob reports. */
export interface Usage {
  /** The golden's path from the root, or the name of an inline one. */
  readonly golden: string
  readonly suffix: string | undefined
  outcome: 'written' | 'updated' | 'pending' | undefined
  /** The digest of what the test wrote. */
  digest?: string
  /** Under `learn`: the golden that this run would record. */
  observed?: Observation | undefined
  /** Where the last check failed, and its report. */
  mismatch?: { readonly line: number | undefined; readonly report: string } | undefined
  /** The tags that the update dropped. */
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

/** From a test file, through its `meta`: a new text for an inline golden. */
export interface Proposal extends DeferredWrite {
  readonly content: string
  /** True if it is to be written, and false if it is only left for review. */
  readonly recorded: boolean
}

const PROPOSALS = `${KEY}-inline`

export function proposalsIn(meta: object): readonly Proposal[] {
  return Reflect.get(meta, PROPOSALS) ?? []
}

export function noteProposals(meta: object, proposals: readonly Proposal[]): void {
  if (proposals.length > 0) Reflect.set(meta, PROPOSALS, proposals)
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
  if (known.some(({ message }) => message === warning.message)) return false
  return Reflect.set(meta, WARNINGS, [...known, warning])
}

// What tests tell the plugin and `learn`. It goes through the `meta` of a test or a file, which also survives shards
// and blob reports.

import type { Version } from '../record/learn/version.js'
import { type Address, type Change, type LiteralAddress, nameOf } from '../store/change.js'
import type { Place } from '../support/errors.js'

/** From the `learn` command. */
export interface Learning {
  /** In the last run: the learnt goldens to check against, by `goldenKey`, in base64. */
  readonly candidates?: Readonly<Record<string, string>> | undefined
}

export function goldenKey(root: string, golden: string): string {
  return `${root}\0${golden}`
}

/** What one run under `learn` has seen of a golden. */
export type Observation = {
  readonly address: Address
  /** The digest of the stored golden; null if there is none. */
  readonly base: string | null
  /** Whether the output matches the stored golden. */
  readonly fits: boolean
} & (
  | {
      readonly kind: 'text'
      readonly version: Version
      /** Whether a mutable rule or a temp directory has given it a tag that the stored golden lacks. */
      readonly hasNewTag: boolean
    }
  | { readonly kind: 'bytes'; readonly base64: string }
)

/** One test's use of one golden. A snapshot that simply passes has none. */
export interface Usage {
  /** The name of its address. */
  readonly golden: string
  readonly kind: Address['kind']
  readonly suffix: string | undefined
  outcome?: 'written' | 'updated' | 'pending' | undefined
  /** The digest of what the test wrote into a golden file. */
  digest?: string | undefined
  /** The digest of what it left for review. */
  pending?: string | null
  /** Where the last check failed, and its report. */
  mismatch?: { readonly place: Place; readonly report: string } | undefined
  /** The tags that the change drops. */
  notes?: readonly string[]
  /** Under `learn`: the golden that this run would record. */
  observed?: Observation
  /** In the last run of `learn`: the change that the test has passed with. */
  proved?: Change
}

/** From a test file: a new text for an inline golden. */
export interface Proposal {
  readonly change: Change<LiteralAddress>
  /** True if it is to be written, and false if it is only left for review. */
  readonly recorded: boolean
}

export interface TestWarning {
  readonly message: string
  /** The golden that it is about, if any. */
  readonly place?: Place | undefined
}

/** A list under one key of a `meta`. */
function listIn<Item>(key: string): {
  of(meta: object): readonly Item[]
  add(meta: object, item: Item): void
} {
  return {
    of: (meta) => Reflect.get(meta, key) ?? [],
    add(meta, item): void {
      const lists = meta as Record<string, Item[]>
      lists[key] ??= []
      lists[key].push(item)
    },
  }
}

const usages = listIn<Usage>('vitest-golden')
export const usageOf = usages.of
export const { of: proposalsIn, add: noteProposal } = listIn<Proposal>('vitest-golden-inline')
export const { of: warningsIn, add: noteWarning } = listIn<TestWarning>('vitest-golden-warnings')

export function findUsage(meta: object, address: Address): Usage | undefined {
  const name = nameOf(address)
  return usageOf(meta).find(({ golden }) => golden === name)
}

/** The entry for this golden, made on first use. */
export function noteUsage(
  meta: object,
  { address, suffix }: { address: Address; suffix?: string | undefined },
): Usage {
  const known = findUsage(meta, address)
  const usage = known ?? { golden: nameOf(address), kind: address.kind, suffix }
  if (!known) usages.add(meta, usage)
  return usage
}

// What the runs have shown of each golden, and what follows from it.

import { findMarks } from '../../language/find-values.js'
import { tagsIn } from '../../language/scanner.js'
import { quoteRegex } from '../../language/variables.js'
import { describeDifferences, type Finding, learnVersions } from '../../record/learn/learn.js'
import type { Version } from '../../record/learn/version.js'
import { withTags } from '../../record/record-line.js'
import type { Target } from '../../store/batch.js'
import { append } from '../../support/multimap.js'
import { goldenKey, type Observation, type Usage } from '../../vitest/messages.js'
import type { Run } from './runs.js'

export type Verdict =
  | { readonly kind: 'fits' }
  | { readonly kind: 'learnt'; readonly content: Buffer; readonly findings: readonly Finding[] }
  | { readonly kind: 'left'; readonly why: readonly string[] }

export interface Lesson extends Target {
  readonly key: string
  verdict: Verdict
}

interface Sight {
  readonly run: Run
  readonly root: string
  readonly usage: Usage
  readonly test: string
  readonly failed: boolean
}

export function lessonsOf(runs: readonly Run[]): Lesson[] {
  const sights = new Map<string, Sight[]>()
  for (const run of runs) {
    for (const { root, name, goldens, error } of run.tests) {
      for (const usage of goldens)
        append(sights, goldenKey(root, usage.golden), {
          run,
          root,
          usage,
          test: name,
          failed: error !== undefined,
        })
    }
  }
  return [...sights].flatMap(([key, all]) => {
    const seen = ofOneRow(all.filter(({ usage }) => usage.observed))
    const { root, usage } = seen[0] ?? {}
    if (!root || !usage) return []
    return {
      key,
      root,
      golden: usage.golden,
      literal: usage.observed?.literal,
      base: usage.observed?.base ?? null,
      verdict: verdictOf(
        seen,
        all.some(({ failed }) => failed),
        runs,
      ),
    }
  })
}

/** How the rows of an inline golden differ from each other is no noise. One is learnt, and the proof tries all. */
function ofOneRow(sights: readonly Sight[]): readonly Sight[] {
  const { test, usage } = sights.find((sight) => !sight.usage.observed?.fits) ?? {}
  return usage?.observed?.literal ? sights.filter((sight) => sight.test === test) : sights
}

function verdictOf(sights: readonly Sight[], failed: boolean, runs: readonly Run[]): Verdict {
  const left = (...why: string[]): Verdict => ({ kind: 'left', why })
  const all = sights.map(({ usage }) => usage.observed as Observation)
  if (failed) return left('Its test failed for another reason.')
  if (all.every(({ fits }) => fits)) return { kind: 'fits' }
  if (!runs.every((run) => sights.some((sight) => sight.run === run)))
    return left('Its test did not check it in every run.')

  const bytes = all.flatMap((one) => (one.kind === 'bytes' ? one.base64 : []))
  if (bytes.length > 0) {
    const same = bytes.length === all.length && new Set(bytes).size === 1
    return same
      ? { kind: 'learnt', content: Buffer.from(bytes[0] as string, 'base64'), findings: [] }
      : left(
          'The output is binary and differs between runs. Bytes cannot be learnt: check a text made from them.',
        )
  }
  const learnt = learnVersions(
    all.flatMap((one, at) =>
      one.kind === 'text' ? withoutTemp(one.version, (sights[at] as Sight).run.temp) : [],
    ),
  )
  if (!learnt.settled) {
    return left(
      'The runs differ in more than tokens. Make the program print the same each time, or write a tag by hand.',
      ...describeDifferences(learnt.differences),
    )
  }
  const lines = learnt.content.split('\n')
  const temps = (all[0] as Observation & { kind: 'text' }).version.lines.some((line) =>
    line.includes(runs[0]?.temp as string),
  )
  const paths = (temps ? lines : []).flatMap((text, at) =>
    text.includes(TEMP) ? { line: at + 1, tag: TEMP, seen: runs.map(({ temp }) => temp) } : [],
  )
  return {
    kind: 'learnt',
    content: Buffer.from(learnt.content),
    findings: [...learnt.findings, ...paths].sort((a, b) => a.line - b.line),
  }
}

const TEMP = '<< :path >>'

/** Of the system's temp directory nothing is the same elsewhere, although ours share a start. */
function withoutTemp(version: Version, temp: string): Version {
  const finder = { source: TEMP, regex: new RegExp(quoteRegex(temp), 'g') }
  const replace = (line: string): string =>
    line.includes(temp) ? withTags(line, findMarks(line, [finder], tagsIn(line))) : line
  const plain = Object.entries(version.plain ?? {}).map(([at, line]) => [at, replace(line)])
  return { ...version, lines: version.lines.map(replace), plain: Object.fromEntries(plain) }
}

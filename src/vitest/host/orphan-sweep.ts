// The end of a run: finds the orphans of each golden directory, and deletes them under update.

import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { TestProject, Vitest } from 'vitest/node'
import { type Ledger, readLedger, writeLedger } from '../../housekeeping/ledger.js'
import { deleteOrphan, findOrphans } from '../../housekeeping/orphans.js'
import { pendingIn } from '../../housekeeping/pending-results.js'
import { pathOf } from '../../store/change.js'
import { isInside, portableRelative, resolvePath } from '../../store/files.js'
import { DEFAULT_DIR } from '../../store/names.js'
import { type GoldenOwner, isStream, ownerByName } from '../../store/owners.js'
import { clearPending } from '../../store/pending.js'
import { append } from '../../support/multimap.js'
import { usageOf } from '../../update/usage.js'
import type { PluginOptions } from '../options.js'
import type { FileRun } from './file-runs.js'
import { judgeOwners } from './owner-status.js'
import { leavesOutProjects, type RunCoverage } from './run-coverage.js'

/** The projects that have the plugin. */
export type PluginProjects = ReadonlyMap<TestProject, PluginOptions>

export interface SweepResult {
  readonly orphans: string[]
  readonly doubtful: string[]
  readonly deleted: string[]
  fails: boolean
}

export function goldenDirectory(project: TestProject, configured: PluginProjects): string {
  return resolve(project.config.root, configured.get(project)?.dir ?? DEFAULT_DIR)
}

/** `coverage` is given under update. */
export function sweep(
  vitest: Vitest,
  configured: PluginProjects,
  ran: readonly FileRun[],
  coverage: RunCoverage | undefined,
): SweepResult {
  const swept: SweepResult = { orphans: [], doubtful: [], deleted: [], fails: false }
  const sharing = new Map<string, TestProject[]>()
  for (const project of vitest.projects) append(sharing, goldenDirectory(project, configured), project)
  const uses = usesIn(ran)
  const used = new Set([...uses.keys()].flatMap((path) => [path, resolvePath(path) ?? path]))
  const complete = !leavesOutProjects(vitest)

  for (const [directory, projects] of sharing) {
    const options = projects.map((project) => configured.get(project))
    const root = projects.map(({ config }) => resolve(config.root)).find((path) => isInside(path, directory))
    // Tests that this run has not seen may share a directory outside the root, or a custom one under `--project`.
    const unknowable = !root || (!complete && options.some((some) => some?.dir))
    if (unknowable || options.every((some) => !some)) continue

    const statusOf = judgeOwners(ran, projects, directory, coverage, complete)
    const defaultNames = !options.some((some) => some?.fileName)
    const stored = readLedger(root)
    // Under `fileName`, a test file that has never run in this checkout may use any golden.
    const updating = coverage !== undefined && (defaultNames || coverage.everyFile)
    const ledger = updatedLedger(stored, root, directory, uses, defaultNames)
    const evidence = { root, directory, used, ledger, defaultNames, statusOf }
    const { proven, doubtful, partial } = findOrphans(evidence)
    if (updating) for (const path of [...proven, ...partial]) deleteOrphan(path, directory, root)
    swept[updating ? 'deleted' : 'orphans'].push(...proven)
    swept.doubtful.push(...doubtful)
    swept.fails ||=
      !updating && proven.length + doubtful.length > 0 && options.some((some) => some?.failOnOrphans)

    writeLedger(root, new Map([...ledger].filter(([file]) => existsSync(resolve(root, file)))), stored)
    for (const pending of pendingIn(root)) {
      const { address } = pending
      const ours = address.kind !== 'golden-file' || isInside(directory, pathOf(address))
      if (ours && statusOf(pending) === 'gone') clearPending(address)
    }
  }
  return swept
}

/** The tests that used each golden, by its absolute path. */
function usesIn(ran: readonly FileRun[]): Map<string, GoldenOwner[]> {
  const uses = new Map<string, GoldenOwner[]>()
  for (const { module, testFile, stems } of ran) {
    for (const [task, stem] of stems) {
      for (const { golden, suffix } of usageOf(task.meta()).filter(({ kind }) => kind === 'golden-file')) {
        append(uses, resolve(module.project.config.root, golden), { testFile, stem, suffix })
      }
    }
  }
  return uses
}

function updatedLedger(
  stored: Ledger,
  root: string,
  directory: string,
  uses: ReadonlyMap<string, GoldenOwner[]>,
  defaultNames: boolean,
): Ledger {
  const ledger = new Map(stored)
  const key = ({ testFile, stem }: GoldenOwner): string => `${testFile}/${stem}`
  for (const [path, owners] of uses) {
    if (!isInside(directory, path)) continue
    const file = portableRelative(root, path)
    const named = defaultNames ? ownerByName(portableRelative(directory, path)) : undefined
    const all = [...(ledger.get(file) ?? []), ...owners]
    if (named && isStream(named.name) && all.every((owner) => key(owner) === key(named))) continue
    ledger.set(file, [...new Map(all.map((owner) => [key(owner), owner])).values()])
  }
  return ledger
}

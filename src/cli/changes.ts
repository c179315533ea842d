import { styleOf } from '../check/report-style.js'
import { changesIn } from '../housekeeping/pending-changes.js'
import { count } from '../report/style.js'
import { describeEdits, exampleOf } from '../review/describe.js'
import { type Group, groupsOf, plainTextOf } from '../review/groups.js'
import { headlineOf } from '../review/headline.js'
import { isBinary, sidesOf } from '../review/sides.js'
import { nameOf } from '../store/change.js'
import { fromHere } from '../store/files.js'
import { fromWorkingDirectory } from '../store/stores.js'
import { GoldenError } from '../support/errors.js'
import { safeLine } from '../support/safe-text.js'
import { type Command, EXIT, printJson } from './command.js'
import { newFileOf } from './diff.js'
import { selectOrRun } from './find-all.js'
import { NOTHING_PENDING } from './pending.js'
import { changesSince } from './since/command.js'

/** A change that is in more tests than this is not the rare one, and `--json` lists them. */
const MAX_TESTS = 5

/** A result as the listing names it. */
interface Member {
  readonly golden: string
  /** The test file and the test's title, where they are known. */
  readonly test?: string | undefined
  /** The path of a binary result. */
  readonly newFile?: string | undefined
}

export const changes: Command = {
  options: { json: { type: 'boolean' }, run: { type: 'boolean' }, since: { type: 'string' } },
  runsTests: true,
  async run(words, { json, run, since }) {
    if (since !== undefined && run) throw new GoldenError('--since runs no test. Leave it or --run out.')
    if (since !== undefined) return listSince(String(since), words, json === true)
    const { selected, isComplete } = await selectOrRun(words, run)
    const { results, groups, others } = changesIn(selected)
    const members = results.map(({ pending: { address, testFile, test }, change }) => ({
      golden: nameOf(address, fromWorkingDirectory(address)),
      test: `${fromHere(address.root, testFile)} > ${test}`,
      newFile: isBinary(change) ? newFileOf(address) : undefined,
    }))
    const left = others.map(({ address }) => nameOf(address, fromWorkingDirectory(address)))
    if (json) printJson({ changes: asData(groups, members), notAcceptable: left })
    else if (selected.length === 0)
      console.log(
        run
          ? `No result differs${isComplete ? '' : ' in what has run'}.`
          : `${NOTHING_PENDING} To run the tests first: vitest-golden changes --run`,
      )
    else {
      const next = 'Next: vitest-golden review, or vitest-golden accept --change <id>'
      const why = 'Left out, as stale or blocked. vitest-golden status says why'
      print([
        ...describeGroups(groups, members),
        ...listOf(why, left),
        ...(groups.length > 0 ? [[next]] : []),
      ])
    }
    return isComplete ? EXIT.ok : EXIT.mismatch
  },
}

function listSince(commit: string, paths: readonly string[], json: boolean): number {
  const { changed, added, removed, warnings } = changesSince(commit, paths)
  for (const warning of warnings) console.error(`Warning: ${warning}`)
  const groups = groupsOf(changed, ({ change }) => sidesOf(change))
  const members = changed.map(({ golden }) => ({ golden }))
  const sections = [
    ...describeGroups(groups, members),
    ...listOf('Added', added),
    ...listOf('Removed', removed),
  ]
  if (json) printJson({ changes: asData(groups, members), added, removed })
  else print(sections.length > 0 ? sections : [[`No golden or snapshot differs from ${safeLine(commit)}.`]])
  return EXIT.ok
}

function asData(groups: readonly Group[], members: readonly Member[]): object[] {
  return groups.map((group) => ({
    id: group.id,
    text: plainTextOf(group),
    results: group.members.map((at) => members[at]),
  }))
}

function print(sections: readonly (readonly string[])[]): void {
  console.log(sections.map((lines) => lines.join('\n')).join('\n\n'))
}

function listOf(heading: string, names: readonly string[]): string[][] {
  return names.length > 0 ? [[`${heading}:`, ...names.map((name) => `  ${safeLine(name, 500)}`)]] : []
}

function describeGroups(groups: readonly Group[], members: readonly Member[]): string[][] {
  if (groups.length === 0) return []
  const style = styleOf()
  const described = groups.map(({ id, edits, members: indexes }) => {
    const own = indexes.map((at) => members[at] as Member)
    const [first, ...rest] = [...new Set(own.map(({ golden, test = golden }) => safeLine(test, 200)))]
    const where = `${first}${rest.length > 0 ? `, and ${rest.length.toLocaleString('en-US')} more` : ''}`
    const notes = [
      ...exampleOf(edits, style),
      ...(rest.length < MAX_TESTS ? rest.map((test) => `also in ${test}`) : []),
      ...own.flatMap(({ newFile }) => (newFile ? `The new file: ${safeLine(newFile, 500)}` : [])),
    ]
    const body = [...describeEdits(edits, style), ...notes.map(style.quiet)]
    return [
      `${style.warning(id)}  in ${count(indexes.length, 'result')}   ${style.quiet(where)}`,
      ...body.map((line) => `  ${line}`),
    ]
  })
  return [[headlineOf(members.length, groups.length)], ...described]
}

// Finds tasks that run side by side: each prints its own lines in the same order in every run, and mixes them with the
// others'. A task shows by a label that its lines share, such as `[api]` or a request's id.
import { append } from '../../support/multimap.js'
import { agreeOn } from './agreement.js'
import { kindOf, wordsOf } from './alike.js'
import { LINKED_ID } from './line-keys.js'
import type { RunLine } from './line-shapes.js'
import { type Block, keysOf, type Order, type Stretch } from './order.js'

/** One way to tell the tasks apart. */
interface Labelling {
  labelOf(line: RunLine): string | undefined
  /** An id, or a name in brackets or before a colon. Any other word may as well be a step's name as a task's. */
  readonly isMarked: boolean
}

const MAX_WORDS = 24
/** A block grows over this many lines that never move, and no more. */
const MAX_REACH = 200
const LEVEL = /^(?:trace|debug|verbose|info|log|notice|warn|warning|error|fatal|stdout|stderr)$/i

/** With `whole`, every line of the shuffle must belong to a task. Otherwise most must. */
export function tasksAround(order: Order, shuffle: Stretch, whole: boolean): Block | undefined {
  const lines = order.first.slice(shuffle.from, shuffle.to)
  const isOneStep = kindOf(lines) !== undefined
  const found = labellingsOf(lines).flatMap((labelling) => {
    const labels = lines.flatMap((line) => labelling.labelOf(line) ?? [])
    if (labels.length < (whole ? lines.length : 0.6 * lines.length) || new Set(labels).size < 2) return []
    const narrow = blockOf(order, shuffle, labelling)
    // Tasks that only change places within one step may well wait for each other before the next.
    if (!narrow || (isOneStep && new Set(labels).size === labels.length)) return []
    const wide = blockOf(order, grown(order, shuffle, labelling), labelling) ?? narrow
    const block = labelling.isMarked || shareSteps(wide, labelling) ? wide : narrow
    const linked = linesInTasks(block)
    return linked > (block.to - block.from) / 2 ? { block, narrow, linked, labelling } : []
  })
  const [best, ...others] = found.sort(
    (a, b) => Number(b.labelling.isMarked) - Number(a.labelling.isMarked) || b.linked - a.linked,
  )
  if (!best) return undefined
  const divisionOf = ({ parts }: Block): string => (parts[0] ?? []).map(keysOf).join('\n\n')
  const hasRival = others.some(
    ({ block, linked }) => linked === best.linked && divisionOf(block) !== divisionOf(best.block),
  )
  // In `build api`, `test web`, either word may name the task. Growing on the wrong one would free the wrong order.
  if (best.labelling.isMarked || !hasRival) return best.block
  return linesInTasks(best.narrow) > 0 ? best.narrow : undefined
}

function linesInTasks({ parts }: Block): number {
  const tasks = (parts[0] ?? []).filter((part) => part.some(({ key }) => key !== part[0]?.key))
  return tasks.reduce((sum, { length }) => sum + length, 0)
}

function wordsIn({ key }: RunLine): string[] {
  return wordsOf(key as string)
}

/** By the ids in the lines, and by the words in each column, counted from the start and from the end. */
function labellingsOf(lines: readonly RunLine[]): Labelling[] {
  const all = lines.map(wordsIn)
  const onEveryLine = new Set(all[0]?.filter((word) => all.every((words) => words.includes(word))))
  const isName = (word = ''): boolean => /[\p{L}\p{N}]/u.test(word) && !onEveryLine.has(word)
  const byId: Labelling = {
    labelOf: (line) => wordsIn(line).find((word) => word.startsWith(LINKED_ID) && isName(word)),
    isMarked: true,
  }
  const columns = [...(all[0] ?? []).keys()]
    .slice(0, MAX_WORDS)
    .flatMap((at) => (at < 3 ? [at, -1 - at] : at))
  const byColumn = columns.flatMap((column): Labelling | [] => {
    const names = new Set(all.map((words) => words.at(column) as string).filter(isName))
    if (names.size < 2) return []
    const stepOf = (words: string[]): string => words.toSpliced(column, 1).join(' ')
    const steps = new Set(all.map(stepOf))
    const labelOf = (line: RunLine): string | undefined => {
      const words = wordsIn(line)
      const name = words.at(column) as string
      // A task that has not moved in these runs still prints the same steps.
      if (!names.has(name) && isName(name) && steps.has(stepOf(words))) names.add(name)
      return names.has(name) ? name : words.find((word) => names.has(word))
    }
    const isSetOff = (words: string[]): boolean => /^[\]:|]$/.test(words[column + 1] ?? '')
    return {
      labelOf,
      isMarked: column >= 0 && all.every(isSetOff) && ![...names].some((name) => LEVEL.test(name)),
    }
  })
  return [byId, ...byColumn]
}

/** The shuffle, with the lines around it that belong to its tasks. */
function grown(order: Order, shuffle: Stretch, { labelOf }: Labelling): Stretch {
  const reach = (edge: number, by: 1 | -1): number => {
    let reached = edge
    for (let cut = edge, unmoved = 0; unmoved < MAX_REACH; cut += by) {
      const place = by > 0 ? cut : cut - 1
      if (!order.isFree(place) || labelOf(order.first[place] as RunLine) === undefined) break
      unmoved = order.staysPut(place) ? unmoved + 1 : 0
      if (order.canCutAt(cut + by)) reached = cut + by
    }
    return reached
  }
  return { from: reach(shuffle.from, -1), to: reach(shuffle.to, 1) }
}

/** Whether most lines have a like in another task, as they have where tasks do the same work. */
function shareSteps({ parts: [tasks = []] }: Block, { labelOf }: Labelling): boolean {
  const tasksByStep = new Map<string, RunLine[][]>()
  for (const task of tasks) {
    for (const line of task) {
      const label = labelOf(line)
      const step = wordsIn(line).filter((word) => word !== label && !/\d/.test(word))
      append(tasksByStep, step.join(' '), task)
    }
  }
  const shared = [...tasksByStep.values()].filter((having) => new Set(having).size > 1)
  return 2 * shared.flat().length >= tasks.flat().length
}

/** Undefined unless each task has its lines in the same order in every run. */
function blockOf({ runs }: Order, { from, to }: Stretch, { labelOf }: Labelling): Block | undefined {
  let areMixed = false
  const divide = (restIsTask: boolean): RunLine[][][] =>
    runs.map((lines) => {
      const tasks = new Map<string | RunLine, RunLine[]>()
      for (let place = from; place < to; place++) {
        const line = lines[place] as RunLine
        const label = labelOf(line) ?? (restIsTask ? '' : line)
        if (tasks.has(label) && tasks.get(label)?.at(-1) !== lines[place - 1]) areMixed = true
        append(tasks, label, line)
      }
      return [...tasks.values()]
    })
  // The lines without a label are one more task, if they keep their order too.
  for (const restIsTask of [true, false]) {
    areMixed = false
    const parts = divide(restIsTask)
    if (agreeOn(parts, keysOf)) return { kind: areMixed ? 'interleaved' : 'unordered', from, to, parts }
  }
  return undefined
}

// The two exceptions to the rule of learning. The clock and a measured time may be the same in a few runs, and are
// still bound to change. Any other value that the runs agree on stays as it is.

import { append } from '../../support/multimap.js'
import { isRecent } from '../recent-time.js'
import type { LineToken } from '../varying-tokens.js'
import type { LearntLine } from './rows.js'

/** Words that introduce a time which somebody chose. */
const SETTING =
  /(?:retr(?:y|ies|ying)|time[ _-]?out|timed out|wait|every|delay|interval|limit|ttl|expir|within|\bmax|\bmin\b|sleep|backoff|debounce|throttle|transition|animation|threshold|budget|target|goal|\bsl[ao]\b|deadline|default|next|again|after|longer|slower)[^\d,;]{0,24}$/i
/** Words that report a measurement, and labels that may as well stand before a setting. */
const MEASURED =
  /(?:took|elapsed|\breal|\buser|\bsys|\bcpu|(?:ed|done|built|ran|ready|complete|\d \w+) in)[^\p{L}\d]{0,4}(?:ms|s|sec)?[^\p{L}\d]{0,4}$/iu
const LABEL = /(?:duration|\bdur|\btime|latency)[^\p{L}\d]{0,4}(?:ms|s|sec)?[^\p{L}\d]{0,4}$/iu
/** A time that a person might choose: whole seconds or more, or a round number of milliseconds. */
const ROUND = /^[1-9]\d*(?:\.5)? ?(?:s|m(?!s|illi|icro)|h|d)|^[1-9]\d*0 ?ms/
const TIMING_HEADER = /^\(?(?:\w*time|percall|elapsed|duration|latency|took|[nuµm]?s|secs?|seconds)\)?$/i

/** `times` are those of the runs. */
export function isClock(
  { kind, values: [value = ''] }: LineToken,
  times: readonly (number | undefined)[],
): boolean {
  const span = kind === 'int' && /^2\d{7}$/.test(value) ? 'date' : kind
  return times.some(
    (at) =>
      at !== undefined && isRecent(span, value, new Date(at), [0, -new Date(at).getTimezoneOffset() / 60]),
  )
}

/** Whether its own line shows that this token is a measurement. `others` are the line's other tokens. */
export function isMeasured(
  { kind, place, values: [value = ''] }: LineToken,
  line: string,
  others: readonly LineToken[],
): boolean {
  const [before, after] = [
    line.slice(Math.max(0, place.start - 60), place.start),
    line.slice(place.end, place.end + 10),
  ]
  if ((kind !== 'duration' && kind !== 'number') || isSetting(before)) return false
  if (kind === 'number')
    return (
      value.includes('.') && (MEASURED.test(before) || LABEL.test(before) || /^(?:user|system)/.test(after))
    )
  if (MEASURED.test(before)) return !/^[1-9][\d.]* ?(?:m(?!s|illi|icro)|h|d)/.test(value)
  if (ROUND.test(value) || /['"`]$/.test(before)) return false
  const isBesideOne =
    /^\d ?ms$/.test(value) &&
    /[a-z] $/.test(before) &&
    others.some((other) => other.kind === 'duration' && other.differs)
  const isAside = /(?:\(|\[|\+)$/.test(before) && value.endsWith('ms') && /^[)\]]?$/.test(after)
  return LABEL.test(before) || isBesideOne || isAside
}

function isSetting(before: string): boolean {
  return SETTING.test(before.replace(/(?:[\d.]+ ?[a-z]{1,2}, ?)+$/, ''))
}

/** In a column of timings, one may be the same in every run by chance. It then gets a tag like the others. */
export function tagTimingColumns(lines: readonly LearntLine[]): void {
  let columns = new Map<string, { line: LearntLine; token: LineToken }[]>()
  let header: string | undefined
  for (const line of [...lines, undefined]) {
    const numbers = line
      ? [...new Set([...line.tokens, ...line.constants])].filter(({ kind }) =>
          /^(?:duration|number|int)$/.test(kind),
        )
      : []
    const isRuling = line !== undefined && /^[^\p{L}\p{N}]{4,}$/u.test(line.text)
    if (line && (numbers.length > 0 || isRuling)) {
      const durations = numbers
        .filter(({ kind }) => kind === 'duration')
        .sort((a, b) => a.place.start - b.place.start)
      for (const token of numbers) {
        const name =
          token.kind === 'duration'
            ? `${durations.indexOf(token)} of ${durations.length}`
            : headingOver(token, header)
        if (name) append(columns, name, { line, token })
      }
      continue
    }
    for (const column of columns.values()) tagColumn(column)
    columns = new Map()
    header = line?.text
  }
}

/** A name for the column of a bare number, if the word above it says that it is a time. */
function headingOver({ place }: LineToken, header = ''): string | undefined {
  for (const { 0: word, index } of header.matchAll(/[^\s|│]+/g))
    if (index < place.end && place.start < index + word.length && TIMING_HEADER.test(word))
      return `${word} at ${index}`
  return undefined
}

function tagColumn(column: readonly { line: LearntLine; token: LineToken }[]): void {
  const varying = column.filter(({ token }) => token.differs).length
  for (const { line, token } of column) {
    if (line.tokens.includes(token) || isSetting(line.text.slice(0, token.place.start))) continue
    const [value = ''] = token.values
    // A round figure beside one measurement is more likely its limit than another measurement.
    const isRound = ROUND.test(value) || /^[1-9]\d*0$/.test(value)
    const likeTheOthers = isRound ? varying >= 2 && varying === column.length - 1 : varying > 0
    if (likeTheOthers || (token.kind === 'number' && /^0\.\d{3,}$/.test(value))) line.tokens.push(token)
  }
}

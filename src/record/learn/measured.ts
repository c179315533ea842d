// A token may be the same in a few runs and still be bound to change: the date of the run, or a measurement.
import type { Range } from '../../language/find-values.js'
import { isRecent } from '../recent-time.js'

/** Words that introduce a setting, which somebody chose. */
const SETTING =
  /(?:retr(?:y|ies|ying)|time[ _-]?out|timed out|wait|every|delay|interval|limit|ttl|expir|within|\bmax|\bmin\b|sleep|backoff|debounce|throttle|transition|animation|threshold|budget|default|next|again|after|longer|slower)[^\d,;]{0,24}$/i
/** Words that introduce a measurement. */
const TIMING =
  /(?:took|elapsed|duration|\btime|\breal|\buser|\bsys|\bcpu|latency|(?:ed|done|built|ran|ready|complete) in)[^\p{L}\d]{0,4}(?:ms|s|sec)?[^\p{L}\d]{0,4}$/iu

/** `value` is a token of the named `span`. `times` are those of the runs. */
export function isRunTime(span: string, value: string, times: readonly (number | undefined)[]): boolean {
  const kind = span === 'int' && /^2\d{7}$/.test(value) ? 'date' : span
  return times.some((at) => at !== undefined && isRecent(kind, value, new Date(at)))
}

export function isMeasured(span: string, value: string, line: string, { start, end }: Range): boolean {
  const [before, after] = [line.slice(Math.max(0, start - 60), start), line.slice(end, end + 10)]
  if (span === 'duration') {
    if (SETTING.test(before.replace(/(?:[\d.]+ ?[a-z]{1,2}, ?)+$/, ''))) return false
    if (/['"`]$/.test(before) && /^['"`]/.test(after)) return TIMING.test(before)
    // Nobody chooses 0.05s or 73ms.
    const [, amount = '', unit] = /^([\d.,]+) ?([nuµμm]s$)?/.exec(value) ?? []
    const odd =
      /\.\d\d|\.[^5]/.test(value) || (unit !== undefined && (Number(amount) % 50 !== 0 || amount === '0'))
    return odd || TIMING.test(before)
  }
  if (span === 'bytes') return /^\/s/.test(after)
  return (
    span === 'number' &&
    /\.\d/.test(value) &&
    !SETTING.test(before) &&
    (TIMING.test(before) || /^(?:user|system)/.test(after))
  )
}

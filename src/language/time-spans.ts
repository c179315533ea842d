// The spans `:now` and `:datetime("format")`.
import { type Limit, Span } from '../engine/span.js'
import { orUndefined } from '../support/errors.js'
import { getOrCreate } from '../support/multimap.js'
import { parseJson } from '../support/real-json.js'
import { type Period, type TimeFormat, timeFormat } from './time-format.js'

const HOUR = 3_600_000
const DAY = 24 * HOUR
const YEAR = 365.25 * DAY
const SIZES: Readonly<Record<string, number>> = { d: DAY, h: HOUR, m: 60_000, s: 1000, ms: 1 }
const ISO = 'YYYY-MM-DDTHH:mm:ss.SSS[Z]'
const ALL_TIME: Period = { from: -970 * YEAR, to: 8100 * YEAR }
const FARTHEST = 1000 * YEAR

const NOW_ARGUMENTS = /^\s*(?:([+-]\d+)(ms|[smhd])\s*(?:$|,\s*(?=")))?(".*")?\s*$/s
const NOW_EXAMPLES = 'as in :now(+7d), :now("YYYY") or :now(-15m, "HH:mm")'
const DATETIME_EXAMPLE = 'as in :datetime("MMM D HH:mm")'

/** The span, or what is wrong. `list` is the text between its parentheses, if it has any. */
export function nowSpan(list: string | undefined, during: Period | undefined): Span | string {
  const [, amount, unit = 'ms', quoted] = NOW_ARGUMENTS.exec(list ?? '') ?? []
  const offset = Number(amount ?? 0) * (SIZES[unit] as number)
  if ((list !== undefined && !amount && !quoted) || Math.abs(offset) > FARTHEST)
    return `:now takes an offset, a format or both, ${NOW_EXAMPLES}. An offset is a sign, a whole number and ms, s, m, h or d, up to 1,000 years.`
  const format = quoted ? readFormat(quoted) : timeFormat(ISO)
  if (typeof format === 'string') return `${format}. Write it ${NOW_EXAMPLES}.`
  if (!during)
    return ':now needs the two times that it lies between. Outside Vitest, give compare() or record() the option during: { from, to }.'

  const due = { from: during.from + offset, to: during.to + offset }
  const summerTime = Math.abs(offset) >= DAY ? HOUR : 0
  const label =
    list === undefined ? 'now' : `now(${[amount && amount + unit, quoted].filter(Boolean).join(', ')})`
  const allowed = { from: due.from - summerTime, to: due.to + summerTime }
  const zones = format.zonesIn(allowed)
  return spanOf(format, allowed, zones, { label, whyNot: (text) => howFarOff(text, format, due, zones) })
}

export function datetimeSpan(list: string): Span | string {
  const format = readFormat(list)
  if (typeof format === 'string') return `${format}. Write it ${DATETIME_EXAMPLE}.`
  return spanOf(format, ALL_TIME, [0], { label: `datetime(${list.trim()})`, whyNot: () => 'is no real date' })
}

function readFormat(quoted: string): TimeFormat | string {
  const format: unknown = orUndefined(() => parseJson(quoted))
  return typeof format === 'string' ? timeFormat(format) : 'a format is one text in double quotes'
}

function spanOf(
  format: TimeFormat,
  period: Period,
  zones: readonly number[],
  about: Pick<Limit, 'label' | 'whyNot'>,
): Span {
  const verdicts = new Map<string, boolean>()
  return new Span(format.regex, true, {
    ...about,
    accepts: (text) => getOrCreate(verdicts, text, () => format.fits(text, period, zones)),
    runsAcross: (line, position) => position > 0 && /^\d\d$/.test(line.slice(position - 1, position + 1)),
  })
}

/** By how much the period would have to grow, at one end, to hold this text. */
function howFarOff(text: string, format: TimeFormat, { from, to }: Period, zones: readonly number[]): string {
  const fitsWithin = (early: number, late: number): boolean =>
    format.fits(text, { from: from - early, to: to + late }, zones)
  if (!fitsWithin(FARTHEST, FARTHEST)) return 'is no real date, or is over 1,000 years off'
  let [tooLittle, enough] = [0, FARTHEST]
  while (enough - tooLittle > 1) {
    const middle = Math.floor((tooLittle + enough) / 2)
    if (fitsWithin(middle, middle)) enough = middle
    else tooLittle = middle
  }
  const units: [string, number][] = [[' years', YEAR], ...Object.entries(SIZES)]
  const [unit, size] = units.find(([, size]) => enough >= 0.99 * size) as [string, number]
  return `is ${Number((enough / size).toFixed(1))}${unit} too ${fitsWithin(enough, 0) ? 'early' : 'late'}`
}

// Tells whether a date or time in the output is about now, in any spelling and time zone.
const DAY = 86_400_000
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec']
const TIME = /(?<!\d)(\d{1,2}):(\d\d)(?::\d\d(?:[.,]\d+)?)?(?:\s?([AP])M)?/i
/** In hours from UTC. Any day that it is somewhere, it is in one of these. */
const EVERY_ZONE = [-12, 0, 14]
const NEAR_MINUTES = 10

/** `span` is the named span that `text` is a token of. */
export function isRecent(
  span: string,
  text: string,
  at: Date,
  zones: readonly number[] = EVERY_ZONE,
): boolean {
  if (span === 'epoch') {
    const digits = text.split('.')[0] as string
    return Math.abs(Number(digits) * 10 ** (13 - digits.length) - at.getTime()) <= DAY
  }
  if (span === 'time') return isRecentTime(text, at)
  if (span !== 'date' && span !== 'timestamp' && span !== 'datetime') return false
  return zones.some((hours) => namesDay(text, new Date(at.getTime() + hours * 3_600_000)))
}

/** False if nothing in the text can be recent. The regexes of these spans take milliseconds to compile. */
export function mayHoldRecent(span: 'datetime' | 'epoch', text: string, at: Date): boolean {
  if (span === 'epoch') return /\d{10}/.test(text)
  const namesYear = (shift: number): boolean =>
    text.includes(String(new Date(at.getTime() + shift).getUTCFullYear()))
  return /\d[-/.:]\d/.test(text) || namesYear(-DAY) || namesYear(DAY)
}

function isRecentTime(text: string, at: Date): boolean {
  const [, hours, minutes, half] = TIME.exec(text) ?? []
  const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === 'P' ? 12 : 0) : Number(hours)
  return [0, at.getTimezoneOffset()].some((offset) => {
    const apart = (((hour * 60 + Number(minutes) + offset - at.getTime() / 60_000) % 1440) + 1440) % 1440
    return Math.min(apart, 1440 - apart) <= NEAR_MINUTES
  })
}

function namesDay(text: string, day: Date): boolean {
  const [year, month, date] = [day.getUTCFullYear(), day.getUTCMonth() + 1, day.getUTCDate()]
  const rest = text
    .replace(/^(\d{4})(\d\d)(\d\d)/, '$1-$2-$3')
    .replace(TIME, ' ')
    .replace(/(?:\s|GMT|UTC)[+-][\d:]+/, '')
  const numbers = (rest.match(/\d+/g) ?? []).map(Number)
  const named = MONTHS.findIndex((name) => rest.includes(name)) + 1
  if (named > 0) return named === month && numbers[0] === date && (numbers[1] ?? year) === year
  const [a, b, c] = numbers
  if (a === year) return b === month && c === date
  return (c === year || c === year % 100) && ((a === month && b === date) || (a === date && b === month))
}

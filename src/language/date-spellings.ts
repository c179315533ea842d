// What the span `datetime` matches: a date, with or without a time, as programs commonly spell it.
const raw = String.raw
const either = (...forms: string[]): string => `(?:${forms.join('|')})`

const WEEKDAY =
  '(?:Mon(?:day)?|Tue(?:s(?:day)?)?|Wed(?:nesday)?|Thu(?:rs(?:day)?)?|Fri(?:day)?|Sat(?:urday)?|Sun(?:day)?)'
const MONTH_NAME =
  '(?:Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?|Sep(?:t(?:ember)?)?|Oct(?:ober)?|Nov(?:ember)?|Dec(?:ember)?)'
const YEAR = raw`\d{4}`
const MONTH = '(?:1[0-2]|0?[1-9])'
const DAY = raw`(?:3[01]|[12]\d|0?[1-9])`
const ORDINAL = `${DAY}(?:st|nd|rd|th)?`
const HOUR = raw`(?:2[0-4]|[01]?\d)`
const TIME = raw`${HOUR}:[0-5]\d(?::[0-6]\d(?:\.\d+|,\d{3})?)?(?:[ \u202f]?(?:[AP]M|[ap]m))?`
const OFFSET = raw`[+-]\d{2}(?::?\d{2})?`
// A bare run of capitals could be a log level, so only names of zones count.
const ZONE_NAME = '(?:UTC|GMT|(?:[ECMPAHNBIJKS]|AK|A[ECW]|NZ|SA)[SD]T|[CEW]ES?T|MSK|HKT|SGT)'
const ZONE = raw`(?:Z|${OFFSET}| [+-]\d{2}:?\d{2}(?: ${ZONE_NAME})?| ${ZONE_NAME}(?:[+-]\d{1,2}(?::?\d{2})?)?(?: \([A-Z][A-Za-z ]+ Time\))?)`

const DATE = either(
  `${YEAR}-${MONTH}-${DAY}`,
  `${YEAR}/${MONTH}/${DAY}`,
  raw`${YEAR}\.\d{2}\.\d{2}`,
  raw`${DAY}/${DAY}/(?:${YEAR}|\d{2})`,
  raw`${DAY}\.${MONTH}\.${YEAR}`,
  `${DAY}-${DAY}-${YEAR}`,
  `${ORDINAL}[ /-]${MONTH_NAME}[ /-]${YEAR}`,
  `${MONTH_NAME} {1,2}${ORDINAL},? {1,2}${YEAR}`,
)

export const DATETIME = `(?:${WEEKDAY},? {1,2})?${either(
  // In file names, which can have no colon.
  raw`${YEAR}-\d{2}-\d{2}[T_]\d{2}[-_.]\d{2}[-_.]\d{2}(?:[-_.]\d{3})?Z?`,
  raw`${YEAR}[01]\d[0-3]\d[T_-][0-2]\d[0-5]\d[0-6]\d(?:\.\d+)?Z?`,
  `${DATE}(?:(?:[T:]|,? {1,2}| at | - )${TIME}${ZONE}?)?`,
  // syslog and ls have no year, and ctime and git put it last.
  `${either(`${MONTH_NAME} {1,2}${DAY}`, `${DAY} ${MONTH_NAME}`)},? ${TIME}(?: ${ZONE_NAME})?(?: (?:19|2\\d)\\d{2}(?!\\d)${ZONE}?)?`,
)}`

import dayjs from 'dayjs'
import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { compare, record } from 'vitest-golden/core'

const loadedAt = new Date()
const during = { from: new Date('2026-03-10T12:00:00.500Z'), to: new Date('2026-03-10T12:00:02.000Z') }
const check = (span, text, options = { during }) => compare(`at << :${span} >>.`, `at ${text}.`, options)

afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllEnvs()
  vi.unstubAllGlobals()
})

test.each([
  [
    'now',
    ['2026-03-10T12:00:00.500Z', '2026-03-10T12:00:02.000Z'],
    [
      '2026-03-10T12:00:00.499Z',
      '2026-03-10T12:00:02.001Z',
      '2026-03-10T12:00:01Z',
      '2026-03-10T21:00:01.000Z',
    ],
  ],
  ['now(-15m)', ['2026-03-10T11:45:01.000Z'], ['2026-03-10T12:00:01.000Z']],
  ['now(+23h)', ['2026-03-11T11:00:01.000Z'], ['2026-03-11T11:30:01.000Z']],
  ['now(+1d)', ['2026-03-11T11:00:01.000Z', '2026-03-11T13:00:01.000Z'], ['2026-03-11T13:00:03.000Z']],
  ['now("HH:mm:ss")', ['12:00:00', '21:00:02'], ['11:59:59', '12:00:03', '13:00:01']],
  ['now("HH:mmZ")', ['13:00+01:00', '08:30-03:30'], ['12:00+01:00']],
  ['now(+30d, "DD.MM.YYYY")', ['09.04.2026'], ['10.04.2026', '09x04x2026']],
  ['now(+15m, "X")', ['1773144900', '1773144902'], ['1773144899', '1773144903', '1773144901000']],
  [
    'datetime("MMM D HH:mm")',
    ['Feb 29 23:59', 'Dec 1 00:00'],
    ['Feb 30 10:00', 'Foo 1 10:00', 'Dec 01 10:00'],
  ],
  [
    'datetime("ddd (Do MMMM YYYY)")',
    ['Thu (1st January 1970)'],
    ['Fri (1st January 1970)', 'Thu (1th January 1970)'],
  ],
  ['now("HH:mm [utc]")', ['12:00 utc'], ['21:00 utc']],
  ['now("HH:mm+00:00")', ['12:00+00:00'], ['21:00+00:00']],
  ['datetime("dddd MMMM D, hh A")', ['Sunday February 29, 11 PM'], ['Sunday April 31, 11 PM']],
])('%s', (span, good, bad) => {
  vi.stubEnv('TZ', 'Asia/Tokyo')
  expect([...good, ...bad].filter((text) => check(span, text).pass)).toEqual(good)
})

const EDGES = [
  '2026-01-01T00:00Z',
  '2028-02-29T00:00Z',
  '2026-03-01T05:00Z',
  '2026-03-08T07:00Z',
  '2026-11-01T06:00Z',
  '2026-03-29T01:00Z',
  '2026-10-25T01:00Z',
  '2026-04-30T22:00Z',
  '2026-04-04T15:00Z',
  '2026-10-03T15:30Z',
]
const FORMATS = [
  'YYYY',
  'YY-M',
  'DD.MM.YYYY',
  'dddd',
  'ddd MMM D HH:mm',
  'h:mm:ss A',
  'YYYYMMDDHHmmss',
  'mm:ss.SSS',
  'YYYY-MM-DDTHH:mm:ssZ',
  'Hmm ZZ',
]

test.each(['America/New_York', 'Europe/Berlin', 'Australia/Lord_Howe'])(
  'in %s, :now never fails a true time',
  (zone) => {
    vi.stubEnv('TZ', zone)
    const gap = fc.oneof(fc.nat(2000), fc.nat(7_200_000))
    const days = fc.constantFrom(0, 0, 1, -1, 7, 30, -365)
    const isTrue = (edge, shift, before, after, days, format) => {
      const time = dayjs(Date.parse(edge) + shift - 3_600_000)
      const during = { from: new Date(+time - before), to: new Date(+time + after) }
      // Days are added by the local calendar, as a program would.
      const moved = days ? time.add(days, 'day') : time
      const offset = `${days < 0 ? '' : '+'}${days}d`
      expect(check(`now(${offset})`, moved.toISOString(), { during }).report).toBe('')
      expect(check(`now(${offset}, "X")`, moved.unix(), { during }).report).toBe('')
      expect(check(`now(${offset}, "${format}")`, moved.format(format), { during }).report).toBe('')
      expect(check(`datetime("${format}")`, moved.format(format)).report).toBe('')
    }
    const shift = fc.oneof(fc.integer({ min: 3_599_000, max: 3_601_000 }), fc.nat(7_200_000))
    fc.assert(
      fc.property(fc.constantFrom(...EDGES), shift, gap, gap, days, fc.constantFrom(...FORMATS), isTrue),
      { seed: 1, numRuns: 300 },
    )
  },
)

test.each([
  ['now', '1970-01-01T00:00:00.000Z', '56.2 years too early'],
  ['now', '2026-03-10T12:00:02.040Z', '40ms too late'],
  ['now(+7d)', '2026-03-11T12:00:01.000Z', '6d too early'],
  ['now("HH:mm[Z]")', '12:15Z', '15m too late'],
  ['now("X")', '1773144001000', 'no real date, or is over 1,000 years off'],
  ['datetime("D.M.YYYY")', '31.4.2026', 'no real date'],
])('the report of %s says what is wrong with %s', (span, text, fault) => {
  expect(check(span, text).report).toContain(`= ${text} is ${fault} for << :${span} >>`)
})

test.each([
  'now()',
  'now(7d)',
  'now(+1w)',
  'now(+1.5h)',
  'now(+1d,)',
  'now(+1d "X")',
  'now("X", +1d)',
  'now(+999999999d)',
  'now(YYYY)',
  'now("")',
  'now("Z")',
  'now("yyyy")',
  'now("YYY")',
  'now("[at HH")',
  'now("X ss")',
  'now("MD")',
  'now("HH:mm+05:30")',
  'now("HH:mm [UTC+5:30]")',
  'now("HH:mm [GMT-5]")',
  'now("HH:mm+05")',
  'now("HH:MM MM")',
  'now("YYYY)',
  'datetime()',
  'datetime(3)',
  "datetime('YYYY')",
])('%s is an error with its place and an example', (span) => {
  expect(() => compare(`a\n<< :${span} >>`, 'a\nb', { during, file: 'a.out' })).toThrow(
    /^a\.out:2: .* as in :(now|datetime)\(/,
  )
})

test('outside Vitest, :now needs during, unless the span is your own', () => {
  expect(() => check('now', 'x', {})).toThrow(/golden:1: .*the option during/)
  expect(() => check('now', 'x', { during: { from: during.to, to: during.from } })).toThrow('during must be')
  expect(check('now', 'x', { spans: { now: /x/ } }).pass).toBe(true)
  expect(() => check('datetime("YYYY")', '2026', { spans: { datetime: /x/ } })).toThrow('takes no argument')
})

test('a wildcard does not continue a time', () => {
  const fits = (text) => compare('<< :now("YYYY") >><< ... >>', text, { during }).pass
  expect(['2026 a', '20261'].filter(fits)).toEqual(['2026 a'])
})

test('an update keeps a time that holds, and a rule finds only such a one', () => {
  const previous = 'made << :now >> by ann\n'
  expect(record('made 2026-03-10T12:00:01.000Z by bob', { previous, during })).toBe(
    'made << :now >> by bob\n',
  )
  expect(record('2025 2026', { mutable: ['now("YYYY")'], during })).toBe('2025 << :now("YYYY") >>\n')
})

test("a test's own Day.js and a stub for Date are left alone", async () => {
  vi.resetModules()
  const fresh = await import('vitest-golden/core')
  vi.stubGlobal('Date', class {})
  const { pass } = fresh.compare('<< :now("MMMM") >>', 'March', { during })
  vi.unstubAllGlobals()
  expect([pass, dayjs.utc]).toEqual([true, undefined])
})

test('in a test, :now starts before the top-level code and ignores a fake clock', () => {
  vi.useFakeTimers({ now: 0 })
  expect(loadedAt.toISOString()).toMatchInlineGolden('<< :now >>')
})

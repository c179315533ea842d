import { expect, test } from 'vitest'
import { compare, record } from 'vitest-golden/core'

const SPANS = {
  datetime: {
    whole: [
      'Sun, 20 Dec 2026 03:41:46 GMT',
      'Fri Mar 5 08:04:09 2027 +0000',
      'Mar  5 08:04:09',
      'Fri Mar  5 08:04:09 2027',
      'Sun Dec 20 03:41:58 UTC 2026',
      'Dec 20 03:41',
      'Mar  5  2026',
      '20/Dec/2026:03:41:42 +0000',
      'Sun Dec 20 2026 03:41:58 GMT+0100 (Central European Standard Time)',
      'Sun Dec 20 2026',
      '3/5/2027, 8:04:09 AM',
      '3/5/2027, 8:04:09\u202fAM',
      '20.12.2026, 03:41:58',
      '05/03/2027, 08:04:09',
      '2027/3/5 8:04:09',
      'Friday, March 5, 2027 at 8:04 AM',
      '2026-12-20',
      '2026-12-20T03:41:58.123+01:00',
      '2026-12-20T03_41_58_123Z',
      '20261220T034158Z',
    ],
    not: ['03:41:58', 'Invalid Date', 'May 5', '1.2.3', '2026-12-20 03:41:58 ERROR', '2026-13-40'],
  },
  epoch: {
    whole: ['1797738118', '1797738118926', '1797738118926123456', '1797738118.25'],
    not: ['0', '17977381189'],
  },
  ip: {
    whole: ['127.0.0.1', '::1', 'fe80::1ff:fe23:4567', '::ffff:10.0.0.1', '2001:db8:0:0:0:0:2:1'],
    not: ['1.2.3', '256.1.1.1', '03:41:58'],
  },
  url: { whole: ['https://example.com/a?b=1#c', 'file:///a/b'], not: ['example.com', 'http://a b'] },
  id: {
    whole: ['Cm7odcUL', 'G50PED9710WVGD6J94BQ756F6E', 'a3F9xq-_Q2z', 'Wdty7o'],
    not: ['undefined', 'usr_undefined', 'null', 'a.b.c', 'a b c d'],
  },
  border: { whole: ['─────', '----', '====='], not: ['-=-', 'aaa'] },
  duration: { whole: ['1,204ms', '1 minute 3 seconds', '1h 2m 3s'], not: ['1,2ms'] },
  bytes: { whole: ['1,024.31 kB'], not: ['1,02 kB'] },
}

test.each(Object.entries(SPANS))(
  '%s is one span over the whole token, and no more',
  (span, { whole, not }) => {
    for (const text of whole)
      expect(record(`a (${text}) b`, { mutable: [span] }), text).toBe(`a (<< :${span} >>) b\n`)
    expect(not.filter((text) => compare(`<< :${span} >>`, text).pass)).toEqual([])
  },
)

test.each([
  [
    'id',
    'foo-Cm7odcUL.mjs getElementById base64url sha256 toJSON',
    'foo-<< :id >>.mjs getElementById base64url sha256 toJSON',
  ],
  ['spaces', 'a b   c', 'a b<< :spaces >>c'],
  ['border', '--flag +-----+', '--flag +<< :border >>+'],
  ['url', 'see http://a/b.', 'see << :url >>.'],
  ['ip', 'std::vector 1.2.3.4.5 10.0.0.1:80', 'std::vector 1.2.3.4.5 << :ip >>:80'],
])('mutable(%j) leaves other text alone', (span, output, golden) => {
  expect(record(output, { mutable: [span] })).toBe(`${golden}\n`)
})

test.each([
  ['hex(4)', ['3fa2', '0000'], ['3fa', '3fa2c', '0', 'nope']],
  ['id(12)', ['Cm7odcUL9x_Q'], ['error', 'Cm7odcUL9x_Qa', 'my_undefined']],
  ['int(10)', ['1797738118'], ['1797738118926', '0']],
  ['base64', ['a2ah+LcS/w==', 'a2ah-LcS_w'], ['a+b-c', 'a b', '=a', 'undefined']],
  ['base64(8)', ['a2ah+w==', 'a2ahLcSw'], ['a2ah+w', 'a2ahLcSw=']],
  ['near(0.3)', ['0.3', '0.30000000000000004', '3e-1'], ['0.31', '0.300001', '-0.3', 'NaN']],
  ['near(-20, 0.5)', ['-20', '-19.5', '-20.5'], ['-21', '20']],
  ['near(0.3, 0.1)', ['0.4', '0.2'], ['0.41']],
])(':%s', (span, fitting, others) => {
  const passes = (text) => compare(`(<< :${span} >>)`, `(${text})`).pass
  expect([...fitting, ...others].filter(passes)).toEqual(fitting)
})

test('a span with arguments can be captured, be followed by its like, serve mutable and stay in an update', () => {
  expect(compare('<< a:hex(2) >><< b:hex(3) >> << a:hex(2) >>', 'abcde ab').captures).toEqual({
    a: 'ab',
    b: 'cde',
  })
  expect(
    record('3fa2c91 3fa2 0.3000000001 0.4 uMSBZvuVdTsOzmnB+jyrB2yuTNk= src/components/Button', {
      mutable: ['hex(7)', 'near(0.3)', 'base64'],
    }),
  ).toBe('<< :hex(7) >> 3fa2 << :near(0.3) >> 0.4 << :base64 >> src/components/Button\n')
  expect(record('new 81c0aa4 at 0.3', { previous: 'old << :hex(7) >> at << :near(0.3) >>' })).toBe(
    'new << :hex(7) >> at << :near(0.3) >>\n',
  )
})

test("a user's own span wins over a built-in one", () => {
  const spans = { near: /close/, base64: /x+/ }
  expect(compare('<< :near >> << :base64 >> << :base64(2) >>', 'close xxx xx', { spans }).pass).toBe(true)
})

test.each([
  ['hex(0)', 'takes a length of 1 or more'],
  ['id(2)', 'takes a length of 4 or more'],
  ['int(1.5)', 'takes a length'],
  ['near(x)', ':near takes a number'],
  ['near', ':near takes a number'],
  ['near(1, -1)', ':near takes a number'],
  ['uuid(4)', ':uuid takes no argument'],
])(':%s is an error', (span, cause) => {
  expect(() => compare(`a\n<< :${span} >>`, 'a', { file: 'g' })).toThrow(new RegExp(`^g:2: .*${cause}`))
})

test.each([
  ['uint', ['0', '42', '007'], ['-1', '+1', '1.5', '']],
  ['uint(3)', ['007', '123'], ['-12', '12', '1234']],
  ['ufloat', ['0', '1.5', '2e-10'], ['-0.5', '-0', 'NaN', '1.']],
])('%s takes no sign', (span, good, bad) => {
  const fits = (text) => compare(`took << :${span} >>ms`, `took ${text}ms`).pass
  expect([...good, ...bad].filter(fits)).toEqual(good)
})

test('a rule for uint leaves a sign as text, and a span of your own wins', () => {
  expect(record('3 -4', { mutable: ['uint'] })).toBe('<< :uint >> -<< :uint >>\n')
  expect(compare('<< :uint >>', 'u', { spans: { uint: /u/ } }).pass).toBe(true)
})

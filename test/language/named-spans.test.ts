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

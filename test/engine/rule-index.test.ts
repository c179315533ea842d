import fc from 'fast-check'
import { expect, test } from 'vitest'
import { fits } from '../../src/engine/rule.js'
import { RuleIndex } from '../../src/engine/rule-index.js'
import { readRules } from '../../src/language/pattern-rules.js'

const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 })
const words = ['a', 'b', 'job', 'started ', '        ', '\t', 'é']

test('finds exactly the rules that fit', () => {
  let found = 0
  fc.assert(
    fc.property(
      fc.array(text(...words, '...', '...'), { minLength: 9, maxLength: 60 }),
      text(...words),
      (sources, line) => {
        const rules = readRules(sources, 'p', 'optional')
        const expected = rules.flatMap((rule, at) => (fits(rule, line) ? at : []))
        expect(new RuleIndex(rules).matching(line)).toEqual(expected)
        found += expected.length
      },
    ),
    { seed: 2, numRuns: 1000 },
  )
  expect(found).toBeGreaterThan(500)
})

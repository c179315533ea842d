import { expect, test } from 'vitest-golden'
import { compare, createPatterns, learn, record } from 'vitest-golden/core'
import { validate } from '../../src/check/options.js'
import { PLUGIN_OPTIONS } from '../../src/vitest/options.js'

const rename = (from, to) => (golden) => golden.replace(from, to)
const allowing = (line) => createPatterns().noise.optional(line)

test('edit, onStore and using take one item in place of a list', () => {
  expect(compare('a', 'b', { edit: rename('a', 'b') }).pass).toBe(true)
  expect(compare('a', 'a\nnoise', { using: allowing('noise') }).pass).toBe(true)
  const onStore = rename('ann', '<< ... >>')
  expect(record('by ann', { onStore })).toBe('by << ... >>\n')
  expect(learn([{ text: 'by ann' }, { text: 'by ann' }], { onStore })).toBe('by << ... >>\n')
  expect('b\nnoise').toMatchInlineGolden({ edit: rename('a', 'b'), using: allowing('noise') }, `a`)
})

test('a lone callback counts whatever parameters it declares', () => {
  expect(record('a', { onStore: () => '<< /a/ >>' })).toBe('<< /a/ >>\n')
  expect(compare('a', 'b', { edit: () => '<< @skip >>' }).warnings).toEqual([
    expect.stringContaining('nothing is checked'),
  ])
  expect(() => record('a', { edit: () => 'b' })).toThrow('The edit and onStore callbacks')
})

test("options() takes a check's own options, and the lists add up", ({ golden }) => {
  golden('text')
    .edit(rename('a', 'b'))
    .options({ edit: rename('b', 'c'), using: allowing('x'), dropHead: 1, dropTail: 1, onStore: String })
    .options({ edit: [rename('c', 'd')], using: allowing('y') })
    .inline(`a`)
    .match('x\nd\ny')
})

test('anything else is refused, and so are they in the plugin', () => {
  expect(() => compare('a', 'a', { edit: 'a' })).toThrow('edit must be a function, or a list of those')
  expect(() => compare('a', 'a', { using: [String] })).toThrow('using must be a named pattern, or a list')
  expect(() => validate({ dropHead: 1 }, PLUGIN_OPTIONS, 'golden()')).toThrow('unknown option "dropHead"')
})

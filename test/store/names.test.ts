import fc from 'fast-check'
import { expect, test } from 'vitest'
import { checkNamePart, stemsOf } from '../../src/store/names.js'
import { ownerByName } from '../../src/store/owners.js'

const stems = (...titles) => [...stemsOf(titles.map((name) => ({ name }))).values()]

// Stored goldens are found by these names, so they can never change.
test('names are stable', () => {
  expect(
    stems(
      'builds into a temp dir',
      'Größe: 10 MB!',
      'हिन्दी 日本語',
      '../x',
      'flag -v',
      'flag -V',
      'CON',
      '✔️',
    ),
  ).toMatchInlineSnapshot(`
    [
      "builds-into-a-temp-dir",
      "Größe-10-MB",
      "हिन्दी-日本語",
      "x",
      "flag-v--0eea3ce6",
      "flag-V--58f909b7",
      "CON--a3dbc4b6",
      "untitled--5ee411c9",
    ]
  `)
})

test('any titles get distinct, legal names that do not depend on their order', () => {
  const title = fc.oneof(
    fc.constantFrom(
      'a<b',
      'a>b',
      'A b',
      'nul',
      'com1',
      '..',
      '',
      'ß',
      'SS',
      'é',
      'e\u0301',
      'x'.repeat(300),
      `${'x'.repeat(300)}y`,
      '日'.repeat(40),
    ),
    fc.string({ unit: 'binary' }),
  )
  fc.assert(
    fc.property(fc.uniqueArray(title), (titles) => {
      const names = stems(...titles)
      expect(new Set(names.map((name) => name.toUpperCase().normalize())).size).toBe(titles.length)
      expect(stems(...titles.toReversed())).toEqual(names.toReversed())
      for (const name of names) {
        expect(name).toMatch(/^(?!(con|nul|com1)$)[\p{L}\p{N}][\p{L}\p{M}\p{N}-]*$/iu)
        expect(Buffer.byteLength(name)).toBeLessThanOrEqual(80)
        expect(ownerByName(`v1.0/a.test.ts/s/${name}@x.1.out`)).toMatchObject({
          testFile: 'v1.0/a.test.ts',
          stem: `s/${name}`,
          name: 'out',
        })
      }
    }),
    { seed: 5, numRuns: 500 },
  )
})

test('the tests of two suites with one title are siblings', () => {
  const [first, second] = [{ name: 'a b' }, { name: 'a-b' }]
  const all = stemsOf([
    { name: 's', tasks: [first] },
    { name: 's', tasks: [second] },
  ])
  expect(all.get(first)).toMatch(/^s\/a-b--/)
  expect(all.get(first)).not.toBe(all.get(second))
})

test.each(['../x', 'a/b', 'a\\b', 'a:b', 'a.', '', undefined])('golden(%j) is refused', (name) => {
  expect(() => checkNamePart(name, 'golden')).toThrow('this goes into a file name')
})

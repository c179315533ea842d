// For snapshots without tags, `accept` and our `-u` write what Vitest's own `-u` writes.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { config, project } from './project.js'

const textOf = (pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((some) => some.join(''))
const text = textOf([
  'a',
  'b c',
  '\n',
  '\n',
  '\n\n',
  ' ',
  '  ',
  '\t',
  '`',
  '${',
  '$',
  '\\',
  '\\n',
  '"',
  "'",
  'é😀',
  '\r\n',
  '\x1b[1m',
  '<<x>>',
  '*/',
  '}',
])
const title = textOf(['a', 'B', 'b', ' ', '2', '10', '9', '0', '-', '_', '`', '${', '\\', 'é', ' > ']).map(
  (made) => `t${made}`,
)
const value = fc.oneof(
  text,
  fc.dictionary(fc.constantFrom('z', 'a', '10', '9'), text),
  // A serializer prints this one as it is. Vitest cannot find the end of a literal that ends in a backslash.
  text.map((made) => ({ bare: made.replace(/\\(\s*)$/, '/$1') })),
)
const FORMS = [
  (value) => `expect.soft(${value}).toMatchSnapshot()`,
  (value) => `expect.soft(${value}).toMatchSnapshot('hint')`,
  (value) => `expect.soft(${value}).toMatchInlineSnapshot()`,
  (value) => `expect\n§  .soft(${value})\n§  .toMatchInlineSnapshot( )`,
  (value) =>
    `expect.soft({ id: 1, value: ${value} }).toMatchInlineSnapshot(\n§  { id: expect.any(Number) },\n§)`,
  (value) =>
    `expect.soft(() => { throw new Error(JSON.stringify(${value})) }).toThrowErrorMatchingInlineSnapshot()`,
  (value) => `await expect.soft(Promise.resolve(${value})).resolves\n§    .toMatchInlineSnapshot()`,
  (value, id) => `await expect.soft(${value}).toMatchFileSnapshot('files/${id}.txt')`,
]
const check = fc.record({ form: fc.nat(FORMS.length - 1), old: value, fresh: fc.option(value, { freq: 4 }) })
const testCase = fc.record({
  title,
  indent: fc.constantFrom('', '  ', '    ', '\t', '\t\t', '   '),
  isNew: fc.boolean(),
  checks: fc.array(check, { minLength: 1, maxLength: 4 }),
})

function suite(seed) {
  const values = {}
  const files = fc.sample(
    fc.uniqueArray(testCase, { minLength: 25, maxLength: 30, selector: (one) => one.title }),
    { seed, numRuns: 4 },
  )
  const sources = files.map((tests, file) =>
    tests.map(({ title, indent, isNew, checks }, at) => {
      const calls = checks.map(({ form, old, fresh }, nth) => {
        const id = `${file}-${at}-${nth}`
        values[id] = [old, fresh ?? old]
        return `§${FORMS[form](`value('${id}')`, id)}`.replaceAll('§', indent)
      })
      return `if (isFresh || ${!isNew}) test(${JSON.stringify(title)}, async () => {\n${calls.join('\n')}\n})\n`
    }),
  )
  const head = "import { expect, test } from 'vitest'\nimport { isFresh, value } from './values.js'\n"
  return {
    ...Object.fromEntries(sources.map((tests, file) => [`${file}.test.js`, head + tests.join('')])),
    'values.js': `import { expect } from 'vitest'
      expect.addSnapshotSerializer({ test: (value) => value?.bare !== undefined, serialize: ({ bare }) => bare })
      export const isFresh = !process.env.OLD
      export const value = (id) => (${JSON.stringify(values)})[id][Number(isFresh)]`,
  }
}

const filesIn = (app) =>
  Object.fromEntries(
    app
      .list('.')
      .filter((name) => !/config|package|node_modules/.test(name))
      .map((name) => [name, app.read(name)]),
  )

test.for((process.env.SEEDS ?? '26').split(',').map(Number))('with the seed %i', async (seed) => {
  const theirs = project(suite(seed))
  await theirs.vitest(['run', '-u'], { env: { OLD: '1' } })
  const before = filesIn(theirs)
  expect(await theirs.vitest(['run', '-u'])).toMatchObject({ exitCode: 0 })
  const after = filesIn(theirs)
  expect(Object.keys(after).filter((name) => after[name] !== before[name]).length).toBeGreaterThan(20)

  // Vitest writes LF into a file with CRLF. We keep the CRLF, and otherwise write the same.
  const checkedOut = (files) =>
    Object.fromEntries(
      Object.entries(files).map(([name, text]) => [
        name,
        /[01]\.test\.js/.test(name) && name in before ? text.replaceAll('\n', '\r\n') : text,
      ]),
    )
  const wanted = checkedOut(after)
  for (const name of Object.keys(wanted).filter((one) => one.startsWith('files/')))
    if (/^(?:[^\n]*\r\n)+[^\n]*$/.test(before[name] ?? '') && !after[name].includes('\r'))
      wanted[name] = after[name].replaceAll('\n', '\r\n')

  const start = { ...checkedOut(before), 'vitest.config.js': config({}, '{ snapshots: true }') }
  const [accepted, updated] = [project(start), project(start)]
  await accepted.vitest(['run'], { env: { CI: 'true' } })
  expect(filesIn(accepted)).toEqual(checkedOut(before))
  expect(await accepted.cli(['accept'])).toMatchObject({ exitCode: 0, stderr: '' })
  expect(filesIn(accepted)).toEqual(wanted)
  expect(await updated.vitest(['run', '-u'])).toMatchObject({ exitCode: 0 })
  expect(filesIn(updated)).toEqual(wanted)
})

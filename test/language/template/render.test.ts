import { describe, expect, test } from 'vitest'
import { compare } from 'vitest-golden/core'

const vars = {
  user: { name: 'ada' },
  items: ['a', 'b'],
  syntax: '<< ... >> {{ x }} .*',
  two: 'x\ny',
  on: true,
}
const passes = (golden, output, options) => compare(golden, output, { vars, ...options }).pass

test.each([
  ['<< user.name | upper >> <<user.name>>', 'ADA ada', 'ada ada'],
  ['<< syntax >>', vars.syntax, 'z {{ x }} .*'],
  ['<< two >>!', 'x\ny!', 'x y!'],
  ['<< missing | default("a >> b") >>', 'a >> b', ''],
  ['<< platform >>', process.platform, 'other'],
  ['<<< user.name >>>', '<ada>', 'ada'],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: shell syntax, which nunjucks would misread
  ['a << 2, <<EOF ${#a} {% x {# b #}', 'a << 2, <<EOF ${#a} {% x {# b #}', 'a'],
  ['<</ok/i>> << /a.b/s >>', 'OK a\rb', 'OK ab'],
  ['<< /a/i >>b', 'Ab', 'AB'],
  ['<< /(a)\\1/ >><< /(b)\\1/ >>', 'aabb', 'aaba'],
  ['  << # note >>\na', 'a', '\na'],
  ['<< @optional >>   indented\na', '  indented\na', 'indented\na'],
  ['<< @skip >>\n<< @refused >> bad', 'good', 'good\nbad'],
  ['<<% if on %>>\na\n  <<% else %>>\nb\n<<% endif %>>', 'a', 'b'],
  ['x <<% if not on %>>a<<% elif user.admin %>>b<<% else %>>c<<% endif %>> y', 'x c y', 'x b y'],
  [
    '<<% for item in items %>>\n<< loop.index >>. << item >> << :int >>\n<<% endfor %>>',
    '1. a 5\n2. b 6',
    '1. a 5',
  ],
  ['<<% for item in items %>><< item >>,<<% endfor %>>', 'a,b,', 'a,'],
  ['<<% set name = user.name ~ "!" %>>\n<< name >>', 'ada!', 'ada'],
  ['<<% set a = 1 %>><< a >> << a >><<% set a = 2 %>> << a >> << a >>', '1 1 2 2', '1 1 1 1'],
  ['<<% for item in items %>><< item >><< item >><<% endfor %>>', 'aabb', 'aaba'],
  ['<<% if missing is defined %>>\n<< missing >>\n<<% endif %>>\nz', 'z', '\nz'],
  ['<<% macro id(kind) %>><< kind >>-<< :int >><<% endmacro %>>[<< id("job") >>]', '[job-4]', '[job-x]'],
  ['<< @unordered >>\n<<% for item in items %>>\n<< item >>\n<<% endfor %>>\n<< @end >>', 'b\na', 'b\nb'],
])('%j matches %j, not %j', (golden, good, bad) => {
  expect([passes(golden, good), passes(golden, bad)]).toEqual([true, false])
})

test('the spans option adds spans', () => {
  const { captures } = compare('<< id:ticket >> << :ticket >>', 'AB-1 CD-2', {
    spans: { ticket: /[A-Z]+-\d+/g },
  })
  expect(captures).toEqual({ id: 'AB-1' })
})

test('edit callbacks run in order, before templates', () => {
  const edit = [(golden) => golden.replace('a', 'b'), (golden) => golden.replace('b', '<< user.name >>')]
  expect(passes('a', 'ada', { edit })).toBe(true)
})

test('output never reaches nunjucks', () => {
  const output = '<< range.constructor("globalThis.reached = true")() >>'
  expect(compare('<< x:/.+/ >>\n<< user.name | upper >>', `${output}\nADA`, { vars }).captures.x).toBe(output)
  expect(globalThis.reached).toBeUndefined()
})

describe('bad input names the file, the line and the cause', () => {
  test.each([
    [
      '<< nope >>',
      /"nope" is undefined\. Known variables: homeDir, items, jsonSep, on, osTmpDir, platform, rootDir, sep, syntax, two, user/,
    ],
    ['<< nope | upper >>', /"nope" is undefined/],
    ['<< user.nope ~ "" >>', /"user\.nope" is undefined/],
    ['<< duration >>', /For the span, write << :duration >>/],
    ['<< tmpDir >>', /Ask for the tmpDir fixture/],
    ['<<% if platfrom == "x" %>><<% endif %>>', /"platfrom" is undefined/],
    ['<<% for a in items %>><< a.b.c >><<% endfor %>>', /"a\.b" is undefined/],
    ['<< user >>', /is an object/],
    ['<< constructor >>', /is a function/],
    ['<< user.name | nope >>', /filter not found: nope/],
    ['<<% if on | nope %>><<% endif %>>', /filter not found: nope/],
    ['cout << a b >> c', /cannot read this.*For a literal <</],
    ['<<% if on on %>><<% endif %>>', /cannot read this/],
    ['<< >>', /the tag is empty/],
    ['<< "a >>', /quote .* is not closed/],
    ['<< "\\q" >>', /not a JSON string/],
    ['<< /(/ >>', /Invalid regular expression/],
    ['<< /a/q >>', /Invalid flags/],
    ['<< /a/b/ >>', /\\\/ for a slash/],
    ['<< :nope >>', /unknown span "nope"\. Known spans: base64, border, bytes, date/],
    ['<<\u00a0user.name >>', /no-break space/],
    ['<< @skipp >>', /unknown directive/],
    ['a << @skip >>', /needs a line of its own/],
    ['a << # note >>', /needs a line of its own/],
    ['a << @optional >> b', /must start its line/],
    ['<< @unordered >>\na', /never closed/],
    ['<< @end >>', /closes nothing/],
    ['<<% if on %>>\na', /never closed/],
    ['<<% endif %>>', /no block to close/],
    ['<<% if on >>', /ends with %>>/],
    ['<<% include "x" %>>', /unknown block/],
    ['<<<<<<< HEAD\n<< @unordered >>\n=======\n<< @unordered >>\n>>>>>>> b', /merge-conflict markers/],
  ])('%j', (golden, cause) => {
    const check = () => passes(`first\n${golden}`, 'first', { file: 'a.out' })
    expect(check).toThrow(/^a\.out:2: /)
    expect(check).toThrow(cause)
  })

  test('a skip inside an unordered block', () => {
    expect(() => passes('<< @unordered >>\n<< @skip >>\n<< @end >>', '')).toThrow(
      /^golden:2: .*cannot be inside/,
    )
  })

  test('an edit callback that throws or returns no string', () => {
    const fails = () => {
      throw new Error('boom')
    }
    expect(() => passes('a', 'a', { file: 'a.out', edit: [fails] })).toThrow(
      'a.out: edit callback 1 threw: boom',
    )
    expect(() => passes('a', 'a', { edit: [String, () => {}] })).toThrow('edit callback 2 returned undefined')
  })
})

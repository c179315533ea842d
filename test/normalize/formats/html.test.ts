import fc from 'fast-check'
import { expect, test } from 'vitest'
import { normalizeHtml } from '../../../src/normalize/formats/html.js'

test('prints a document with one node per line', () => {
  const page = `<!doctype html><title> A  page </title><script>if (a < b)\n\n  go()</script>
    <P id=x class='a "b"' hidden>Hello,   <b>you</b>!<br></p><!-- a\n note --><pre> a &lt;\n</pre>`
  expect(normalizeHtml(page)).toBe(`<!DOCTYPE html>
<html>
  <head>
    <title>
      A page
    </title>
    <script>
      | if (a < b)
      |
      |   go()
    </script>
  </head>
  <body>
    <p class="a &quot;b&quot;" hidden="" id="x">
      Hello,␣
      <b>
        you
      </b>
      !
      <br>
    </p>
    <!-- a note -->
    <pre>
      |  a &lt;
      |
    </pre>
  </body>
</html>
`)
})

test.each([
  ['<tr><td>a</td></tr>', '<tr>\n  <td>\n    a\n  </td>\n</tr>\n'],
  ['<template><td></td></template>', '<template>\n  <td></td>\n</template>\n'],
  [
    '<svg viewbox="0"> <use xlink:href="#a"/> </svg>',
    '<svg viewBox="0">\n  <use xlink:href="#a"></use>\n</svg>\n',
  ],
  ['<!-- <body> --><td title="<body>"></td>', '<!-- <body> -->\n<td title="&lt;body&gt;"></td>\n'],
  ['<!--a--><body id=b>', '<!--a-->\n<html>\n  <head></head>\n  <body id="b"></body>\n</html>\n'],
  ['<textarea><b></textarea>', '<textarea>\n  | &lt;b&gt;\n</textarea>\n'],
  ['<col> <col>', '<col>\n<col>\n'],
  ['', ''],
])('%j becomes %j', (text, normal) => {
  expect(normalizeHtml(text)).toBe(normal)
})

test.each([
  ['<ul>\n  <li> <a>\n a </a> </li>\n</ul>\n', '<ul><li><a>a</a></ul>'],
  ['<input B=1 a>', '<input a="" b="1" />'],
  ['<button> a </button>', '<button>a</button>'],
  ['<div> </div>', '<div></div>'],
  ['&#65; <br> b', 'A<br>b'],
])('%j and %j are alike', (a, b) => {
  expect(normalizeHtml(a)).toBe(normalizeHtml(b))
})

test.each([
  ['&lt;b&gt;', '<b>'],
  ['&amp;lt;', '&lt;'],
  ['<b>a</b> <b>b</b>', '<b>a</b><b>b</b>'],
  ['<b>a </b>b', '<b>a</b> b'],
  ['a␣<b>b</b>', 'a <b>b</b>'],
  ['a&nbsp;b', 'a b'],
  ['<img> <img>', '<img><img>'],
  ['<i class=icon></i> a', '<i class=icon></i>a'],
  ['a <script></script>b', 'a<script></script>b'],
  ['a <p hidden></p>b', 'a<p hidden></p>b'],
  ['a <p style="display:inline">b</p>', 'a<p style="display:inline">b</p>'],
  ['<p style="white-space: pre">a  b', '<p style="white-space: pre">a b'],
  ['<pre><b>a  b</b></pre>', '<pre><b>a b</b></pre>'],
  ['<pre>a\n</pre>', '<pre>a</pre>'],
  ['<p title="a\nb">', '<p title="a b">'],
  ['<svg><text>a <tspan>b</tspan></text></svg>', '<svg><text>a<tspan>b</tspan></text></svg>'],
  ['<!doctype html>', '<!doctype html public "old">'],
])('%j and %j differ', (a, b) => {
  expect(normalizeHtml(a)).not.toBe(normalizeHtml(b))
})

test.each([
  ['<p>a</p>\n<td>b</td>', /^output:2: cannot normalize as HTML at column 1.*would be lost/],
  ['<col>text', /would be lost/],
  ['<html><a href="x>rest', /ends inside a tag/],
  ['<div>'.repeat(100_000), /500 levels deep/],
])('refuses what it would lose (%#)', (text, message) => {
  expect(() => normalizeHtml(text)).toThrow(message)
})

test('fragments that read differently never normalise alike', () => {
  const reading = {
    a: 'a',
    ' ': ' ',
    '\n': ' ',
    '␣': '␣',
    '&lt;b&gt;': '<b>',
    '&nbsp;': '\xa0',
    '<b>': '',
    '</b>': '',
    '<!---->': '',
    '<script>x</script>': '',
    '<img>': '@',
    '<br>': '\n',
  }
  const seen = new Map()
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...Object.keys(reading)), { maxLength: 5 }), (pieces) => {
      const text = pieces.map((piece) => reading[piece]).join('')
      const read = text.replace(/ +/g, ' ').replace(/^ | $/gm, '')
      const normal = normalizeHtml(pieces.join(''))
      expect(seen.get(normal) ?? read).toBe(read)
      seen.set(normal, read)
    }),
    { seed: 6, numRuns: 10_000 },
  )
})

test('megabytes of top-level nodes', () => {
  expect(normalizeHtml('<p>some text</p>\n'.repeat(120_000)).split('\n')).toHaveLength(360_001)
})

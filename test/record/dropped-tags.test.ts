import { expect, test } from 'vitest'
import { droppedTags } from '../../src/record/dropped-tags.js'

const dropped = (before, after) => droppedTags(before, after).map(({ line, says }) => `${line} ${says}`)

test('names the tags that are gone, by their old line', () => {
  expect(dropped('a\nb << ... >> << :int >>\nc << x >>\n', 'new\na\nb x << :int >>\n')).toEqual([
    '2 dropped << ... >> from',
    '3 dropped << x >> from',
  ])
})

test('blames the line that lost the tag, not its like', () => {
  expect(dropped('job << ... >> ok\nhost << ... >> up 1\n', 'job a FAILED\nhost << ... >> up 2\n')).toEqual([
    '1 dropped << ... >> from',
  ])
})

test('a tag that moved, and an escape, are not dropped', () => {
  expect(dropped('a << :int >> x\nb\nc<< " " >>\n', 'b\nd\na << :int >> y\n')).toEqual([])
})

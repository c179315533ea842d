// With DEMO_FAILURE=1, a helper is renamed in all 40 snapshots, and two of them also have a bug.
import { expect, test } from 'vitest'

const { DEMO_FAILURE } = process.env
const TAGS = ['a', 'div', 'form', 'img', 'input', 'li', 'p', 'slot', 'span', 'ul']
const DIRECTIVES = ['if', 'for', 'key', 'show']

function compile(tag: string, directive: string): string {
  const helper = DEMO_FAILURE ? '_openBlock' : '_createBlock'
  const flags = DEMO_FAILURE && directive === 'key' && ['li', 'slot'].includes(tag) ? 0 : 64
  return [`${helper}('${tag}', {`, `  directive: '${directive}',`, `  flags: ${flags},`, '})'].join('\n')
}

for (const tag of TAGS) {
  for (const directive of DIRECTIVES)
    test(`<${tag}> with ${directive}`, () =>
      expect(`// generated\n${compile(tag, directive)}`).toMatchSnapshot())
}

// Each `ts` block of the manual is a test file or a config, and each `js` block a node:test file.
// A block marked `golden=<name>` is a golden of the test file above it.
import { readFileSync } from 'node:fs'

/** The project that a page's code blocks make up. */
export function filesOf(page) {
  const files = {}
  let last = ''
  for (const [, language, kind, name, code] of readFileSync(page, 'utf8').matchAll(
    /^```(\w+)(?: (\w+)=(.*))?\n([\s\S]*?)^```$/gm,
  )) {
    const count = Object.keys(files).length
    if (kind === 'golden') files[`__golden__/${last}/${name}`] = code
    else if (language === 'js') files[`node-${count}.js`] = code
    else if (language === 'ts') {
      last = name ?? `${count}.test.ts`
      files[last] = code
    }
  }
  return files
}

import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { execa } from 'execa'
import { expect, test } from 'vitest-golden'

test('reports type errors', async ({ expectedOut, tmpDir }) => {
  await writeFile(
    join(tmpDir, 'tsconfig.json'),
    '{ "compilerOptions": { "strict": true, "noEmit": true, "types": [] } }',
  )
  await writeFile(join(tmpDir, 'main.ts'), "const port: number = '80'\nconsole.lg(port)\n")

  const options = { cwd: tmpDir, reject: false, preferLocal: true, localDir: import.meta.dirname }
  const { stdout, exitCode } = await execa('tsc', ['--pretty', 'false', '--listFiles'], options)

  // Which library files are listed, and where they are installed, is not what this test is about.
  const output = stdout.split('\n').filter((line) => !/\/lib\.[\w.]+\.ts$/.test(line))
  expect(output.join('\n')).toMatchGolden(expectedOut)
  expect(exitCode).not.toBe(0)
})

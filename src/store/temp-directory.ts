import { join, resolve } from 'node:path'
import { chmodSync, mkdtempSync, readdirSync, rmSync } from '../support/real-fs.js'
import { tmpdir } from '../support/real-node.js'

export function createTempDirectory(parent: string = tmpdir()): string {
  return mkdtempSync(resolve(parent, 'golden-'))
}

export function removeTempDirectory(path: string): void {
  const remove = (): void => rmSync(path, { recursive: true, force: true, maxRetries: 3 })
  try {
    remove()
  } catch {
    // A test may have made a directory read-only.
    makeWritable(path)
    remove()
  }
}

function makeWritable(directory: string): void {
  chmodSync(directory, 0o700)
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    if (entry.isDirectory()) makeWritable(join(directory, entry.name))
  }
}

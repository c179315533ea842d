import { rmSync } from '../support/real-fs.js'
import { writeAtomically } from './atomic-write.js'
import { readIfExists, resolvePath } from './files.js'

/** Where one golden is kept. The pipeline reaches a golden only through this. */
export interface GoldenStore {
  /** Undefined if the golden is missing. */
  read(maxBytes?: number): Buffer | undefined
  /** All of it or, with an error, nothing. */
  write(content: string | Uint8Array): void
  /** Makes the golden a missing one. */
  remove(): void
}

/** `name` is how errors name the file. */
export function fileStore(path: string, name: string): GoldenStore {
  return {
    read: (maxBytes) => readIfExists(path, name, maxBytes),
    write: (content) => writeAtomically(path, content, name),
    remove: () => rmSync(resolvePath(path) ?? path, { force: true }),
  }
}

/** A golden that is only in memory, to check against. */
export function fixedStore(content: string | Buffer | undefined): Pick<GoldenStore, 'read'> {
  return { read: () => (typeof content === 'string' ? Buffer.from(content) : content) }
}

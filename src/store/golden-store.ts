import { fileOrigin, type Origin } from '../support/origin.js'
import { rmSync } from '../support/real-fs.js'
import { writeAtomically } from './atomic-write.js'
import { readIfExists, resolvePath } from './files.js'

/** Where one golden is kept. The pipeline reaches a golden only through this. */
export interface GoldenStore {
  readonly origin: Origin
  /** Undefined if the golden is missing. */
  read(maxBytes?: number): Buffer | undefined
  /** Writes all of the content, or throws and leaves the golden as it was. */
  write(content: string | Uint8Array): void
  /** Makes the golden a missing one. */
  remove(): void
}

/** A golden in a file of its own. `name` is how messages name it. */
export function fileStore(path: string, name: string): GoldenStore {
  return {
    origin: fileOrigin(name),
    read: (maxBytes) => readIfExists(path, name, maxBytes),
    write: (content) => writeAtomically(path, content, name),
    remove: () => rmSync(resolvePath(path) ?? path, { force: true }),
  }
}

/** A golden that is stored nowhere yet, to try it on some output. */
export function fixedStore(content: string | Buffer | undefined): Pick<GoldenStore, 'read'> {
  return { read: () => (typeof content === 'string' ? Buffer.from(content) : content) }
}

// Opens the file of an address as its kind of store.
import { GoldenError, orRefusal } from '../support/errors.js'
import { getOrCreate } from '../support/multimap.js'
import type { Origin } from '../support/origin.js'
import { safeLine } from '../support/safe-text.js'
import { type Address, nameOf, pathOf, type Store } from './change.js'
import { fromHere, readIfExists } from './files.js'
import { openSource } from './inline/source-file.js'
import { openSnapFile } from './snap-file.js'

/** Spells the path of an address's file for a message. */
export type ShowFile = (address: Address) => string

export const fromWorkingDirectory: ShowFile = (address) => fromHere(pathOf(address))

/** `bytes` is undefined if there is no such file. `file` is how errors name it. */
export function storeOf(address: Address, bytes: Buffer | undefined, file: string): Store {
  switch (address.kind) {
    case 'golden-file':
      return wholeFile(bytes)
    case 'snapshot-file':
      return wholeFile(bytes?.toString())
    case 'snap-entry':
      return openSnapFile(bytes, file)
    case 'inline-golden':
    case 'inline-snapshot':
      return openSource(bytes, pathOf(address), file)
  }
}

function wholeFile(content: string | Buffer | undefined): Store {
  return { read: () => content, linesAbove: () => 0, put: (changes) => changes.at(-1)?.after }
}

/** The name of an address for the CLI. */
export function shownName(address: Address): string {
  return safeLine(nameOf(address, fromWorkingDirectory(address)), 500)
}

export function isWholeFile({ kind }: Address): boolean {
  return kind === 'golden-file' || kind === 'snapshot-file'
}

/** Opens stores for reading. A file that holds many goldens is read and parsed once. */
export class Stores {
  readonly #shared = new Map<string, Store | GoldenError>()

  constructor(private readonly show: ShowFile = fromWorkingDirectory) {}

  of(address: Address): Store {
    const [path, file] = [pathOf(address), this.show(address)]
    const open = (): Store => storeOf(address, readIfExists(path, file), file)
    if (isWholeFile(address)) return open()
    const store = getOrCreate(this.#shared, path, () => orRefusal(open))
    if (store instanceof GoldenError) throw store
    return store
  }

  originOf(address: Address): Origin {
    const file = this.show(address)
    const linesAbove = (): number | undefined => {
      const lines = isWholeFile(address) ? 0 : orRefusal(() => this.of(address).linesAbove(address))
      return lines instanceof GoldenError ? undefined : lines
    }
    return { name: safeLine(nameOf(address, file), 500), file, linesAbove }
  }
}

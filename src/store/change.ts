// A change says what the text at one address was, and what it is to be. It is plain data, so it can wait as a pending
// result or go to another process. Only `apply` writes one.
import { resolve } from 'node:path'
import type { Place } from '../support/errors.js'

/** Text, or the bytes of a golden file. */
export type Content = string | Uint8Array

interface InFile {
  /** The project's root. */
  readonly root: string
  /** The path from there, with forward slashes. */
  readonly file: string
}

/** A golden file, or the file of a `toMatchFileSnapshot`. */
export interface FileAddress extends InFile {
  readonly kind: 'golden-file' | 'snapshot-file'
}

/** One snapshot in a `.snap` file. */
export interface EntryAddress extends InFile {
  readonly kind: 'snap-entry'
  readonly key: string
}

/** The literal in a call. Its line and column, from 1, only name it: they go stale when a literal above it grows. */
export interface LiteralAddress extends InFile {
  readonly kind: 'inline-golden' | 'inline-snapshot'
  readonly line: number
  readonly column: number
  /** What finds it again. It takes a parser, so it is added only when there is something to write. */
  readonly call?: CallIndex | undefined
}

export interface CallIndex {
  /** Among the calls of its file that may hold a literal. */
  readonly index: number
  /** A digest of the source without those literals. If that has changed, `index` may mean another call. */
  readonly frame: string
}

export type Address = FileAddress | EntryAddress | LiteralAddress

/** Either side is undefined where nothing is stored. */
export interface Change<At extends Address = Address> {
  readonly address: At
  readonly before: Content | undefined
  readonly after: Content | undefined
}

/** A file as its kind of store reads it. It knows nothing of the disk. */
export interface Store<At extends Address = Address> {
  /** Undefined if nothing is stored there. Throws if the address cannot be found for certain. */
  read(address: At): Content | undefined
  /** How many lines of the file come before the first of that text. */
  linesAbove(address: At): number | undefined
  /** The whole file with these changes, or undefined if nothing is left of it. */
  put(changes: readonly Change<At>[]): Content | undefined
}

export function reversed({ address, before, after }: Change): Change {
  return { address, before: after, after: before }
}

export function isLiteral(address: Address): address is LiteralAddress {
  return address.kind === 'inline-golden' || address.kind === 'inline-snapshot'
}

export function isSnapshot({ kind }: Pick<Address, 'kind'>): boolean {
  return kind !== 'golden-file' && kind !== 'inline-golden'
}

export function pathOf({ root, file }: InFile): string {
  return resolve(root, file)
}

/** A name that no other golden of the project has. `file` may spell the path for a message. */
export function nameOf(address: Address, file: string = address.file): string {
  if (isLiteral(address)) return `${file}:${address.line}:${address.column}`
  return address.kind === 'snap-entry' ? `${file} > ${address.key}` : file
}

export function placeOf(address: Address, file: string = address.file): Place {
  return { file, line: isLiteral(address) ? address.line : undefined }
}

export function bytesOf(content: Content): Buffer {
  return typeof content === 'string'
    ? Buffer.from(content)
    : Buffer.from(content.buffer, content.byteOffset, content.byteLength)
}

export function textOf(content: Content): string {
  return typeof content === 'string' ? content : bytesOf(content).toString()
}

export function isSame(one: Content | undefined, other: Content | undefined): boolean {
  return one === other || (one !== undefined && other !== undefined && bytesOf(one).equals(bytesOf(other)))
}

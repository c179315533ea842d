// What a worker knows of the run around it.
import { resolve } from 'node:path'
import { inject } from 'vitest'
import { isInside, portableRelative } from '../../store/files.js'
import { startedIn } from '../../support/real-node.js'
import { callRemote } from '../function-options.js'
import { rootDir } from '../internals/worker-state.js'
import { KEY, LEARN_KEY, type Learning, type PluginMessage } from '../messages.js'
import type { PluginOptions } from '../options.js'

function provided(): PluginMessage | undefined {
  return inject(KEY as never) as PluginMessage | undefined
}

export function projectOptions(): PluginOptions {
  const { options = {}, remote } = provided() ?? {}
  if (!remote) return options
  const calls = remote.names.map((name) => [
    name,
    (argument: unknown) => callRemote(remote.address, name, argument),
  ])
  return { ...options, ...Object.fromEntries(calls) }
}

export function learning(): Learning | undefined {
  return inject(LEARN_KEY as never) as Learning | undefined
}

export function hasPlugin(): boolean {
  return provided() !== undefined
}

/** Whether a missing golden is recorded although this is no full update. */
export function writesNew(): boolean {
  return provided()?.writesNew ?? process.env.UPDATE_SNAPSHOT === 'new'
}

/** A path from the root, as seen from where Vitest was started. In a workspace, that is above the root. */
export function shownPath(path: string): string {
  const root = rootDir()
  return root !== startedIn && isInside(startedIn, root)
    ? portableRelative(startedIn, resolve(root, path))
    : path
}

// What a worker knows of the run around it.
import { inject } from 'vitest'
import type { Learning } from '../../update/usage.js'
import { callRemote } from '../function-options.js'
import { FIND_ALL_KEY, KEY, LEARN_KEY, type PluginMessage, SHARED_KEY } from '../messages.js'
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

export function findsAll(): boolean {
  return inject(FIND_ALL_KEY as never) === true
}

export function hasPlugin(): boolean {
  return provided() !== undefined
}

/** Whether a missing golden is recorded although this is no full update. */
export function writesNew(): boolean {
  return provided()?.writesNew ?? process.env.UPDATE_SNAPSHOT === 'new'
}

export function mayBeShared(snapPath: string): boolean {
  const shared = inject(SHARED_KEY as never) as readonly string[] | 'all' | undefined
  return shared === 'all' || shared?.includes(snapPath) === true
}

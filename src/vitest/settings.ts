import { inject } from 'vitest'

export function projectOptions(): { capture?: 'sys' | 'fd'; tee?: boolean; maxBytes?: number } {
  return inject('vitest-golden' as never) ?? {}
}

// A later Vitest may drop one of the internals that this folder uses. The run then says what it cannot do, as a
// check that never ran would look like one that passed.
import { GoldenError } from '../../support/errors.js'

export function cannot(task: string, missing: string): string {
  return `vitest-golden cannot ${task}, as this version of Vitest has no ${missing}. Update vitest-golden, or go back to a Vitest that it supports.`
}

export function unsupported(task: string, missing: string): GoldenError {
  return new GoldenError(cannot(task, missing))
}

// The call that holds an inline golden, from where the stack says that it is.

import type { RunningCall } from '../../../store/inline/find-literal.js'
import { goldenIn } from '../../../store/inline/literal-text.js'
import { GoldenError } from '../../../support/errors.js'
import { unicodeEscape } from '../../../support/safe-text.js'
import { describeValue } from '../../../support/user-values.js'
import type { CallSite } from '../../internals/source-maps.js'
import { fromRoot, rootDir } from '../../internals/worker-state.js'

export function inlineCall(
  site: CallSite | undefined,
  method: string,
  hasOptions: boolean,
  golden: unknown,
): RunningCall {
  if (golden !== undefined && typeof golden !== 'string')
    throw new GoldenError(`${method}() takes the golden as a literal, but got ${describeValue(golden)}.`)
  if (!site)
    throw new GoldenError(
      `${method}() cannot tell where it was called. Call it from a test's own code, or use a golden file.`,
    )
  const { line, column, original } = site
  const address = { kind: 'inline-golden', root: rootDir(), file: fromRoot(site.path), line, column } as const
  const unfit = /[\0\p{Surrogate}]/u.exec(golden ?? '')?.[0]
  if (unfit)
    throw new GoldenError(
      `the golden holds ${unicodeEscape(unfit)}, which is no text. To match it, write << "\\${unicodeEscape(unfit)}" >>, with one backslash under String.raw.`,
      address,
    )
  return {
    address,
    method,
    hasOptions,
    stored: golden === undefined ? undefined : goldenIn(golden).text,
    original,
  }
}

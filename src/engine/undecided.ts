import { GoldenError } from '../support/errors.js'

/** A search ran past its bound, so there is neither a pass nor a mismatch. */
export class UndecidedError extends GoldenError {
  constructor(
    cause: string,
    /** The golden line at fault, where the search knows it. */
    public line?: number,
  ) {
    super(`no verdict: ${cause}`)
  }
}

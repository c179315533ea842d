import { GoldenError } from '../support/errors.js'

/** A search reached its work limit, so the output is not known either to match or to differ. */
export class UndecidedError extends GoldenError {
  constructor(
    cause: string,
    /** The golden line at fault, where the search knows it. */
    public line?: number,
  ) {
    super(`no verdict: ${cause}`)
  }
}

// Inline goldens and inline snapshots, found as the tests call them.

import type { FormerGolden } from '../check/former-golden.js'
import { findLiteral, type RunningCall } from '../store/inline/find-literal.js'
import { type LoadedGolden, locateHeld } from './held-golden.js'
import type { GoldenLocation, RunningTest, TestFile } from './request.js'

export function loadedLiteral(file: TestFile, running: RunningCall): LoadedGolden {
  const { address, stored } = running
  const find: LoadedGolden['find'] = () => {
    const { call, linesAbove } = findLiteral(running, file.shown(address.file))
    return { address: { ...address, call }, linesAbove }
  }
  return { address, stored, find }
}

/** `inFile` is where the golden was before it moved into the test. A first recording keeps its hand edits. */
export function locateInlineGolden(
  test: RunningTest,
  call: RunningCall,
  inFile?: () => GoldenLocation,
): GoldenLocation {
  const former = (): FormerGolden[] => (inFile ? [{ ...inFile(), sameTitle: true }] : [])
  return locateHeld(test, loadedLiteral(test.file, call), former)
}

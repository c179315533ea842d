import { TestRunner } from 'vitest'

const IS_POSIX = process.platform !== 'win32'
const SYSTEM_HAS = {
  'a POSIX shell': IS_POSIX,
  'POSIX signals': IS_POSIX,
  'POSIX paths, links and modes': IS_POSIX,
  captureFd: IS_POSIX,
  Linux: process.platform === 'linux',
}

/** Skips the test that has just begun, with the reason, on a system that lacks this. */
export function needs(what: keyof typeof SYSTEM_HAS) {
  TestRunner.getCurrentTest().context.skip(!SYSTEM_HAS[what], `needs ${what}`)
}

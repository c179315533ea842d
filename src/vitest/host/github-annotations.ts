// Vitest's own annotation marks the line of the test. These mark the line of the golden.

import { resolve } from 'node:path'
import type { Vitest } from 'vitest/node'
import type { Place } from '../../support/errors.js'
import { usageOf, warningsIn } from '../../update/usage.js'
import { reporterOptions } from '../internals/host-state.js'
import type { FileRun } from './file-runs.js'

export function githubAnnotations(vitest: Vitest, ran: readonly FileRun[]): string[] {
  const options = reporterOptions(vitest, 'github-actions') as
    | { onWritePath?(path: string): string }
    | undefined
  if (!options) return []
  return ran.flatMap(({ module, testFile }) =>
    [...module.children.allTests()].flatMap((test) => {
      const command = (kind: string, { file = testFile, line = 1 }: Place, message: string): string => {
        const path = resolve(module.project.config.root, file)
        const properties = {
          file: options.onWritePath?.(path) ?? path,
          line,
          title: `${testFile} > ${test.fullName}`,
        }
        const listed = Object.entries(properties).map(
          ([key, value]) => `${key}=${encode(String(value), /[%\r\n:,]/g)}`,
        )
        return `::${kind} ${listed.join(',')}::${encode(message, /[%\r\n]/g)}`
      }
      const failed = test.result().state === 'failed' ? usageOf(test.meta()) : []
      return [
        ...failed.flatMap(({ mismatch }) =>
          mismatch ? command('error', mismatch.place, mismatch.report) : [],
        ),
        ...warningsIn(test.meta()).map(({ place, message }) =>
          command('warning', place ?? { line: test.location?.line }, message),
        ),
      ]
    }),
  )
}

function encode(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent)
}

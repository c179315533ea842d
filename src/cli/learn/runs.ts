// The runs of `learn`. Their temp directories differ in length, to expose padding that follows a path.
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import fs from 'fs-extra'
import { removeTempDirectory } from '../../store/temp-directory.js'
import type { CommandRun, RunRequest } from '../../vitest/host/command-run.js'
import { runTests } from '../runner.js'

export class Runner {
  readonly #base = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'learn-')))
  readonly #ending = new AbortController()
  #count = 0

  run(request: RunRequest): Promise<CommandRun> {
    const temp = join(this.#base, `${this.#count}${'t'.repeat([0, 7, 3, 12][this.#count++ % 4] as number)}`)
    fs.ensureDirSync(temp)
    return runTests(request, { env: { TMPDIR: temp, TMP: temp, TEMP: temp }, signal: this.#ending.signal })
  }

  close(): void {
    this.#ending.abort()
    removeTempDirectory(this.#base)
  }
}

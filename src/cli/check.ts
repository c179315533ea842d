import { basename, dirname, resolve } from 'node:path'
import { asPrinted } from '../check/actual.js'
import { OPTIONS, type Options, validate } from '../check/options.js'
import { type Settings, settingsOf } from '../check/settings.js'
import { checkGolden } from '../check/stored-golden.js'
import { updateNotes } from '../check/update-notes.js'
import { reportWithHints, requireRecording, type Verdict } from '../check/verdict.js'
import { refuseIfStrict } from '../check/warnings.js'
import type { MutableRule } from '../language/context.js'
import { applyOne } from '../store/apply.js'
import { decodeMarked } from '../store/decode.js'
import { checkSize, maxGoldenBytes, readIfExists } from '../store/files.js'
import { firstLine, GoldenError, messageOf, orRefusal } from '../support/errors.js'
import { homeDirectory } from '../support/real-node.js'
import { safeLine } from '../support/safe-text.js'
import { type Command, EXIT } from './command.js'

export const check: Command = {
  options: {
    update: { type: 'boolean', short: 'u' },
    var: { type: 'string', multiple: true },
    mutable: { type: 'string', multiple: true },
    normalize: { type: 'string' },
    ansi: { type: 'string' },
    stacks: { type: 'string' },
    report: { type: 'string' },
    'max-bytes': { type: 'string' },
    exact: { type: 'boolean' },
    strict: { type: 'boolean' },
    ascii: { type: 'boolean' },
  },

  async run(
    [golden, outputFile = '-', ...extra],
    { update, var: vars = [], mutable = [], 'max-bytes': maxBytes, ...rest },
  ) {
    if (golden === undefined || extra.length > 0) {
      throw new GoldenError(
        'check takes a golden and at most one output file: vitest-golden check <golden> [output file]',
      )
    }
    const options: Options = {
      ...rest,
      file: golden,
      vars: Object.fromEntries((vars as string[]).map(readVariable)),
      mutable: (mutable as string[]).map(readRule),
      maxBytes: maxBytes === undefined ? undefined : Number(maxBytes),
    }
    const settings = settingsOf(validate(options, OPTIONS, 'check'), {
      rootDir: process.cwd(),
      homeDir: homeDirectory(),
    })
    const bytes = await readOutput(outputFile, settings.maxBytes)
    const path = resolve(golden)
    const result = checkOutput(readIfExists(path, golden, maxGoldenBytes(settings.maxBytes)), bytes, settings)
    const tell = (warnings: readonly string[]): void => {
      refuseIfStrict(warnings, settings)
      for (const warning of warnings) console.error(`Warning: ${golden}: ${warning}`)
    }
    if (result.pass) {
      tell(result.warnings())
      return EXIT.ok
    }
    if (update) {
      const recording = requireRecording(result)
      tell(recording.warnings())
      const address = { kind: 'golden-file', root: dirname(path), file: basename(path) } as const
      applyOne({ address, before: result.stored, after: recording.content }, { show: () => golden })
      const heading = `${result.stored ? 'Updated' : 'Recorded'} ${golden}`
      console.log([heading, ...updateNotes(settings.context.origin, recording)].join('\n  '))
      return EXIT.ok
    }
    // No test could be run again for a pending result, so this command leaves none.
    const recording = result.recording()
    const step = `To ${result.stored ? 'update' : 'record'} it, run the same command with --update.`
    console.error(
      `${reportWithHints(result)}\n\n${recording instanceof GoldenError ? `--update would fail: ${firstLine(recording.message)}` : step}`,
    )
    return result.stored ? EXIT.mismatch : EXIT.badInput
  },
}

/** A shell that redirects output may add a byte-order mark, or write UTF-16. That is decoded, unless it matches as it is. */
function checkOutput(stored: Buffer | undefined, bytes: Buffer, settings: Settings): Verdict {
  const asIs = (): Verdict => checkGolden(stored, asPrinted(bytes), settings)
  const text = settings.exact ? undefined : decodeMarked(bytes)
  if (text === undefined) return asIs()
  const literal = orRefusal(asIs)
  return 'pass' in literal && literal.pass ? literal : checkGolden(stored, text, settings)
}

function readVariable(setting: string): [string, string] {
  const split = setting.indexOf('=')
  if (split < 1) throw new GoldenError(`--var takes name=value, but got "${safeLine(setting)}".`)
  return [setting.slice(0, split), setting.slice(split + 1)]
}

function readRule(rule: string): MutableRule {
  const [, source, flags] = /^\/(.+)\/([a-z]*)$/s.exec(rule) ?? []
  try {
    return source === undefined ? rule : new RegExp(source, flags)
  } catch (error) {
    throw new GoldenError(`--mutable: ${messageOf(error)}.`)
  }
}

async function readOutput(file: string, maxBytes: number): Promise<Buffer> {
  if (file !== '-') {
    const bytes = readIfExists(file, file, maxBytes)
    if (!bytes) throw new GoldenError('there is no such output file. Check its path.', { file })
    return bytes
  }
  if (process.stdin.isTTY) throw new GoldenError('there is no output to check. Pipe it in, or name its file.')
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length
    checkSize(size, maxBytes, 'standard input')
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

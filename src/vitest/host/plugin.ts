import { join, relative, resolve } from 'node:path'
import type { Plugin } from 'vitest/config'
import type { TestProject, Vitest } from 'vitest/node'
import { validate } from '../../check/options.js'
import { forgetWrites } from '../../housekeeping/own-writes.js'
import { DEFAULT_DIR } from '../../store/names.js'
import { GoldenError } from '../../support/errors.js'
import { shellWord } from '../../support/shell-word.js'
import { serveFunctions } from '../function-options.js'
import { addFirstReporter, addFirstSetupFile } from '../internals/host-state.js'
import { KEY, type PluginMessage } from '../messages.js'
import { PLUGIN_OPTIONS, type PluginOptions } from '../options.js'
import { relateGoldens } from './related.js'
import { GoldenReporter } from './reporter.js'
import { colourFlag } from './summary.js'
import { watchGoldens } from './watch.js'

const CONFIGURED = Symbol.for('vitest-golden.projects')
const REACHED = Symbol.for('vitest-golden.reached')
const UNREACHED =
  'vitest-golden: the plugin reached no project, so its options did nothing. Add golden() to the config of each ' +
  'project, or give inline projects extends: true.'
const UPDATE_MODES = ['', 'all', 'new', 'none', 'true']

export function createPlugin(options: PluginOptions, setupFile: URL): Plugin {
  validate(options, PLUGIN_OPTIONS, 'golden()')
  let listsProjects = false
  return {
    name: KEY,
    // A root config that only lists projects is no project itself, and gets just these two hooks.
    configResolved({ test }): void {
      listsProjects = test?.projects !== undefined
      const flag = process.argv.findIndex((word) => word === '-u' || word === '--update')
      const next = flag < 0 ? undefined : process.argv[flag + 1]
      if (listsProjects && !next?.startsWith('-')) refuseSwallowedFilter(next)
    },
    buildEnd(): void {
      if (listsProjects && !Reflect.get(process, REACHED)) console.warn(UNREACHED)
      listsProjects = false
    },
    configureVitest({ vitest, project }): void {
      Reflect.set(process, REACHED, true)
      refuseSwallowedFilter(vitest.config.update)
      // A browser has no files to check against, and could not load the setup file.
      if (project.config.browser.enabled) return
      projectsOf(vitest).set(project, options)
      project.provide(KEY as never, provide(vitest, options) as never)
      addFirstSetupFile(project, setupFile)
      // golden('test.js') must not be run as a test.
      project.config.exclude = [...project.config.exclude, `**/${DEFAULT_DIR}/**`]
      // Nor must the files of a scaffolder in a tmpDir that lies in the project.
      const tmpRoot = options.tmpDir?.root && resolve(project.config.root, options.tmpDir.root)
      if (tmpRoot)
        project.config.exclude.push(
          join(relative(project.config.root, tmpRoot), 'golden-??????/**').replaceAll('\\', '/'),
        )
      if (vitest.config.watch) forgetWrites(project.config.root)
    },
  }
}

/** `--update` takes an optional value, so it swallows a path that follows it and then updates every file. */
function refuseSwallowedFilter(update: unknown): void {
  if (typeof update !== 'number' && (typeof update !== 'string' || UPDATE_MODES.includes(update))) return
  const word = shellWord(String(update))
  throw new GoldenError(
    `Vitest took ${word} as the value of --update, and would update every golden and snapshot. Nothing was written.\n` +
      (update === 'false'
        ? 'To update nothing, leave the flag out.'
        : `Put the flag last: npx vitest run ${word} -u`),
  )
}

/**
 * The hook runs once for each project, and all of them share one reporter. It lives in the config, which a
 * restart renews.
 */
function projectsOf(vitest: Vitest): Map<TestProject, PluginOptions> {
  const known = Reflect.get(vitest.config, CONFIGURED) as Map<TestProject, PluginOptions> | undefined
  if (known) return known
  const configured = new Map<TestProject, PluginOptions>()
  Object.defineProperty(vitest.config, CONFIGURED, { value: configured })
  addFirstReporter(vitest, new GoldenReporter(vitest, configured))
  relateGoldens(vitest, configured)
  if (vitest.config.watch) watchGoldens(vitest, configured)
  return configured
}

function provide(vitest: Vitest, all: PluginOptions): PluginMessage {
  const entries = Object.entries({ ...all, color: all.color ?? colourFlag() } as object)
  const options = Object.fromEntries(entries.filter(([, value]) => typeof value !== 'function'))
  const functions = Object.fromEntries(entries.filter(([, value]) => typeof value === 'function'))
  try {
    structuredClone(options)
  } catch {
    throw new GoldenError(
      'golden(): vars must be plain data to reach the workers. Pass functions to vars() in a test.',
    )
  }
  const writesNew = (vitest.config.update || process.env.UPDATE_SNAPSHOT) === 'new'
  const provided = { options, writesNew }
  const names = Object.keys(functions)
  if (names.length === 0) return provided
  const { address, close } = serveFunctions(functions)
  vitest.onClose(close)
  return { ...provided, remote: { address, names } }
}

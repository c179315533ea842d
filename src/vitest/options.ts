import {
  BOOLEAN,
  CHECK_OPTIONS,
  type CheckOptions,
  FUNCTION,
  OPTIONS,
  type Options,
  oneOf,
  TEXT,
  type Validators,
  validate,
} from '../check/options.js'
import type { NameOptions } from '../update/golden-file.js'

export type { FileNameInfo } from '../update/golden-file.js'

/** The options of a golden file, which the plugin and a single check can both set. */
interface FileOptions extends CheckOptions, NameOptions {
  /** Records a missing golden without `--update`, except in CI. */
  recordMissing?: boolean | undefined
}

/** The options of `toMatchInlineGolden`. Each does what the Expectation's member of that name does. */
export type InlineOptions = Omit<Options, 'file' | 'during'> & Pick<FileOptions, 'recordMissing'>

/** The options of an Expectation. */
export interface ExpectationOptions extends InlineOptions, FileOptions {}

/** The options of `toMatchGolden`. */
export interface MatcherOptions extends ExpectationOptions {
  /** The golden is `<test>.<name>`. `'out'` by default. */
  name?: string | undefined
}

export interface TmpDirOptions {
  /** The directory to make it under, from the project's root. The system's temp directory by default. */
  root?: string | undefined
  /** A fixed last part for its path. */
  name?: string | undefined
  /** With `'failed'`, that of a test which fails is left, and its path is printed. */
  keep?: 'failed' | undefined
}

/** The options of the plugin. */
export interface PluginOptions extends FileOptions {
  /** Whether `expectedOut` and `expectedErr` read the streams (`'sys'`, the default) or the descriptors. */
  capture?: 'sys' | 'fd' | undefined
  /** Captured output is also passed on. */
  tee?: boolean | undefined
  /** Orphaned goldens fail the run. */
  failOnOrphans?: boolean | undefined
  /** Vitest's own snapshots understand tags, and leave pending results. */
  snapshots?: boolean | undefined
  tmpDir?: TmpDirOptions | undefined
}

const FILE_OPTIONS: Validators<FileOptions> = {
  ...CHECK_OPTIONS,
  dir: TEXT,
  fileName: FUNCTION,
  recordMissing: BOOLEAN,
}

const { file: _file, during: _during, ...UNNAMED_OPTIONS } = OPTIONS

export const INLINE_OPTIONS: Validators<InlineOptions> = { ...UNNAMED_OPTIONS, recordMissing: BOOLEAN }

export const EXPECTATION_OPTIONS: Validators<ExpectationOptions> = { ...INLINE_OPTIONS, ...FILE_OPTIONS }

export const MATCHER_OPTIONS: Validators<MatcherOptions> = { ...EXPECTATION_OPTIONS, name: TEXT }

const TMP_DIR_OPTIONS: Validators<TmpDirOptions> = {
  root: TEXT,
  name: {
    expects: "a directory's name, with no slash",
    accepts: (value) => TEXT.accepts(value) && !/[\\/\0]|^\.\.?$/.test(value as string),
  },
  keep: oneOf('failed'),
}

export const PLUGIN_OPTIONS: Validators<PluginOptions> = {
  ...FILE_OPTIONS,
  capture: oneOf('sys', 'fd'),
  tee: BOOLEAN,
  failOnOrphans: BOOLEAN,
  snapshots: BOOLEAN,
  tmpDir: {
    expects: 'an object',
    accepts: (value) => Boolean(validate(value as TmpDirOptions, TMP_DIR_OPTIONS, 'golden(), tmpDir')),
  },
}

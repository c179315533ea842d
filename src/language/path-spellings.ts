import { toJson } from '../support/real-json.js'

/** The ways in which a program may print one absolute path. */
export interface Spellings {
  readonly plain: readonly string[]
  /** What may follow `file://`: the plain ones, and more. */
  readonly url: readonly string[]
  /** Whether the separators after it may be backslashes. */
  readonly windows: boolean
}

export const FILE_URL = 'file://'
export const SEPARATORS: readonly string[] = ['/', '\\\\', '\\']

export const SEP = '<< sep >>'
/** The separator as JSON has it, where a backslash is doubled. */
export const JSON_SEP = '<< jsonSep >>'

const WINDOWS_PATH = /^(?:[A-Za-z]:[\\/]|\\\\[^\\])/

export function isAbsolutePath(text: string): boolean {
  return /^\/[^/\n][^\n]*$/.test(text) || (WINDOWS_PATH.test(text) && !text.includes('\n'))
}

/** `paths` are names of one place: as given, and with its links resolved. */
export function spellingsOf(
  paths: readonly string[],
  windows = paths.some((path) => WINDOWS_PATH.test(path)),
): Spellings {
  const forms = windows ? paths.flatMap(windowsForms) : paths
  const plain = forms.flatMap((form) => [form, toJson(form).slice(1, -1)])
  const slashed = windows ? forms.filter((form) => !form.includes('\\')) : forms
  const url = slashed.flatMap((form) => urlForms(windows ? `/${form}`.replace(/^\/{3}/, '') : form))
  return { plain: [...new Set(plain)], url: [...new Set([...url, ...plain])], windows }
}

/** `text` follows a path. Returns how many of its characters still belong to that path. */
export function tailLength(text: string): number {
  const end = text.search(/[\s"'`<>|,;]/)
  return end < 0 ? text.length : end
}

/** The separator that goes with one spelling of a Windows path. */
export function separatorOf(spelling: string): string {
  return SEPARATORS.find((separator) => spelling.includes(separator, 2)) ?? '\\'
}

function windowsForms(path: string): string[] {
  const [drive, rest] = [path.charAt(0), path.slice(1)]
  const drives = [path, drive.toUpperCase() + rest, drive.toLowerCase() + rest]
  return drives.flatMap((form) => [form, form.replaceAll('/', '\\'), form.replaceAll('\\', '/')])
}

/** Versions of Node differ in which characters they encode. */
function urlForms(path: string): string[] {
  if (/\p{Surrogate}/u.test(path)) return [path]
  const encode = (text: string, characters: RegExp): string =>
    text.replace(characters, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`)
  const standard = encode(encodeURI(path), /[?#]/g)
  return [path, standard, encode(standard, /~/g), standard.replace(/%(?:5B|5D|5E|7C)/g, decodeURIComponent)]
}

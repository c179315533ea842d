// Works out which tokens of a golden its `if`, `for`, `set` and `macro` blocks produce, and in what order.

import { GoldenError } from '../../support/errors.js'
import { type Origin, placeIn } from '../../support/origin.js'
import { safeLine } from '../../support/safe-text.js'
import { isSpace, type Token } from '../scanner.js'
import { MAX_STEPS, ProgramError, runProgram, TOO_MANY, type Variables } from './nunjucks.js'

/** A token by its line and position. The position after a line's last token is its newline. */
export interface TokenSite {
  readonly line: number
  readonly at: number
  readonly inLoop: boolean
}

/** How deep in blocks the start of a line is. */
export interface Nesting {
  readonly depth: number
  readonly inLoop: boolean
}

interface Blocks {
  /** For each line, and for the end of the golden. */
  readonly nesting: readonly Nesting[]
  /** Visits what the blocks produce. An expression that needs a block's variable comes with its value. */
  run(variables: Variables, visit: (site: TokenSite, evaluated?: { value: unknown }) => void): void
}

const OPENERS = ['if', 'for', 'macro', 'call']
const BRANCHES: Readonly<Record<string, readonly string[]>> = {
  elif: ['if'],
  elseif: ['if'],
  else: ['if', 'for'],
}

export function readBlocks(lines: readonly (readonly Token[])[], origin: Origin): Blocks {
  const open: { keyword: string; line: number }[] = []
  const nestingNow = (): Nesting => ({
    depth: open.length,
    inLoop: open.some(({ keyword }) => keyword !== 'if'),
  })
  const bound = boundNames(lines)
  const nesting: Nesting[] = []
  // nunjucks gets only the block tags and the expressions that use their variables. Each run of other tokens
  // is replaced by a call that reports its number.
  const statements: { source: string; line: number; sites: TokenSite[]; isRun: boolean }[] = []

  /** An expression without calls cannot change between two block tags, so it is evaluated only once there. */
  const evaluatedBy = new Map<Token, number>()
  const reused = new Map<TokenSite, number>()

  lines.forEach((tokens, line) => {
    nesting.push(nestingNow())
    const bare = holdsOnlyBlocks(tokens)
    for (let at = 0; at < tokens.length + (bare ? 0 : 1); at++) {
      const token = tokens[at]
      const site = { line, at, inLoop: nestingNow().inLoop }
      const id = statements.length
      if (token?.kind === 'block') {
        const cause = follow(token.code, line, open)
        if (cause) throw new GoldenError(`${safeLine(token.source)}: ${cause}`, placeIn(origin, line + 1))
        statements.push({ source: token.source, line, sites: [], isRun: false })
        evaluatedBy.clear()
      } else if (
        token?.kind === 'expression' &&
        !evaluatedBy.has(token) &&
        namesIn(token.code).some((name) => bound.has(name))
      ) {
        if (token.code.includes('(')) evaluatedBy.clear()
        else evaluatedBy.set(token, id)
        const source = `<< __value(${id}, (${token.code})) >>`
        statements.push({ source, line, sites: [site], isRun: false })
      } else if (!bare) {
        const earlier = token && evaluatedBy.get(token)
        if (earlier !== undefined) reused.set(site, earlier)
        if (!statements.at(-1)?.isRun) statements.push({ source: '', line, sites: [], isRun: true })
        statements.at(-1)?.sites.push(site)
      }
    }
  })
  nesting.push(nestingNow())
  const unclosed = open.at(-1)
  if (unclosed) {
    const cause = `this ${unclosed.keyword} block is never closed. Add <<% end${unclosed.keyword} %>>.`
    throw new GoldenError(cause, placeIn(origin, unclosed.line + 1))
  }

  const run: Blocks['run'] = (variables, visit) => {
    const visits: Parameters<typeof visit>[] = []
    const values = new Map<number | undefined, { value: unknown }>()
    let running = 0
    let steps = 0
    const __run = (id: number): void => {
      running = id
      // Allow five statements for each turn of a loop.
      if (++steps > statements.length + 5 * MAX_STEPS) throw new Error(TOO_MANY)
      const statement = statements[id]
      if (statement?.isRun)
        for (const site of statement.sites) visits.push([site, values.get(reused.get(site))])
    }
    const __value = (id: number, value: unknown): void => {
      values.set(id, { value })
      visits.push([statements[id]?.sites[0] as TokenSite, { value }])
    }
    try {
      // Each statement has a line of its own, so that errors can be traced. The newlines are inside tags,
      // since a macro would return any that were not.
      const program = statements.map(({ source }, id) => `<< __run(${id}) >>${source}<< ""\n>>`).join('')
      runProgram(program, variables, { __run, __value })
    } catch (error) {
      if (!(error instanceof ProgramError)) throw error
      const line = statements[error.line ?? running]?.line ?? 0
      throw new GoldenError(error.message, placeIn(origin, line + 1))
    }
    for (const [site, evaluated] of visits) visit(site, evaluated)
  }
  return { nesting, run }
}

/** Updates the list of open blocks for one block tag. Returns an error message if the tag is wrong. */
function follow(code: string, line: number, open: { keyword: string; line: number }[]): string | undefined {
  const keyword = keywordOf(code)
  const innermost = open.at(-1)?.keyword ?? ''
  if (OPENERS.includes(keyword)) open.push({ keyword, line })
  else if (keyword === 'set') return code.includes('=') ? undefined : 'write it as set name = value.'
  else if (Object.hasOwn(BRANCHES, keyword)) {
    return BRANCHES[keyword]?.includes(innermost) ? undefined : 'it is not directly inside an if block.'
  } else if (!OPENERS.some((opener) => keyword === `end${opener}`)) {
    return 'unknown block. Known blocks: if, elif, else, for, set, macro, call and their ends.'
  } else if (keyword === `end${innermost}`) open.pop()
  else if (innermost) return `the ${innermost} block must be closed first.`
  else return 'there is no block to close. Remove it.'
  return undefined
}

function holdsOnlyBlocks(tokens: readonly Token[]): boolean {
  return tokens.some(isBlock) && tokens.every((token) => isBlock(token) || isSpace(token))
}

export function isBlock(token: Token): boolean {
  return token.kind === 'block'
}

/** Every name in a tag that can set variables. Expressions that use none can be evaluated just once. */
function boundNames(lines: readonly (readonly Token[])[]): Set<string> {
  const names = new Set(['loop', 'caller'])
  for (const token of lines.flat()) {
    if (token.kind !== 'block' || !['for', 'set', 'macro', 'call'].includes(keywordOf(token.code))) continue
    for (const name of namesIn(token.code)) names.add(name)
  }
  return names
}

function keywordOf(code: string): string {
  return /^\w*/.exec(code)?.[0] ?? ''
}

function namesIn(code: string): string[] {
  return code.match(/[\w$\u0080-\uffff]+/g) ?? []
}

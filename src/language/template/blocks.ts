// Works out which tokens of a golden its `if`, `for`, `set` and `macro` blocks produce, and in what order.

import { GoldenError } from '../../support/errors.js'
import type { Origin } from '../../support/origin.js'
import { placeIn } from '../../support/origin.js'
import { safeLine } from '../../support/safe-text.js'
import { isSpace, type Token } from '../scanner.js'
import { MAX_STEPS, ProgramError, runProgram, TOO_MANY, type Variables } from './nunjucks.js'

/** A token by its line and position. The position after a line's last token is its newline. */
export interface Site {
  readonly line: number
  readonly at: number
  readonly inLoop: boolean
}

/** How deep in blocks the start of a line is. */
export interface Nesting {
  readonly depth: number
  readonly inLoop: boolean
}

export interface Blocks {
  /** For each line, and for the end of the golden. */
  readonly nesting: readonly Nesting[]
  /** Visits what the blocks produce. An expression that needs a block's variable comes with its value. */
  run(variables: Variables, visit: (site: Site, evaluated?: { value: unknown }) => void): void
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
  // nunjucks gets the block tags and the expressions that need them. A run of other tokens is only a number
  // to it.
  const statements: { source: string; line: number; sites: Site[]; isRun: boolean }[] = []

  /**
   * Between two block tags an expression that calls nothing keeps its value, so its first statement serves
   * all.
   */
  const evaluatedBy = new Map<Token, number>()
  const reused = new Map<Site, number>()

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
    const { keyword, line } = unclosed
    throw new GoldenError(
      `this ${keyword} block is never closed. Add <<% end${keyword} %>>.`,
      placeIn(origin, line + 1),
    )
  }

  const run: Blocks['run'] = (variables, visit) => {
    const visits: Parameters<typeof visit>[] = []
    const values = new Map<number | undefined, { value: unknown }>()
    let running = 0
    let steps = 0
    const __run = (id: number): void => {
      running = id
      // A turn of a loop is a few statements.
      if (++steps > statements.length + 5 * MAX_STEPS) throw new Error(TOO_MANY)
      const statement = statements[id]
      if (statement?.isRun)
        for (const site of statement.sites) visits.push([site, values.get(reused.get(site))])
    }
    const __value = (id: number, value: unknown): void => {
      values.set(id, { value })
      visits.push([statements[id]?.sites[0] as Site, { value }])
    }
    try {
      // Each statement has a line of its own, so that errors can be traced. The newlines are inside tags,
      // since a macro would return any that were not.
      const program = statements.map(({ source }, id) => `<< __run(${id}) >>${source}<< ""\n>>`).join('')
      runProgram(program, variables, { __run, __value })
    } catch (error) {
      if (!(error instanceof ProgramError)) throw error
      throw new GoldenError(
        error.message,
        placeIn(origin, (statements[error.line ?? running]?.line ?? 0) + 1),
      )
    }
    for (const [site, evaluated] of visits) visit(site, evaluated)
  }
  return { nesting, run }
}

/** Follows one block tag, and says what is wrong with it if anything is. */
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
  else
    return innermost
      ? `the ${innermost} block must be closed first.`
      : 'there is no block to close. Remove it.'
  return undefined
}

function holdsOnlyBlocks(tokens: readonly Token[]): boolean {
  return tokens.some(isBlock) && tokens.every((token) => isBlock(token) || isSpace(token))
}

export function isBlock(token: Token): boolean {
  return token.kind === 'block'
}

/**
 * Every name that a block may bind, and some more. Expressions without one are evaluated once, not in the
 * program.
 */
function boundNames(lines: readonly (readonly Token[])[]): Set<string> {
  const names = new Set(['loop', 'caller'])
  for (const tokens of lines) {
    for (const token of tokens) {
      if (token.kind !== 'block' || !['for', 'set', 'macro', 'call'].includes(keywordOf(token.code))) continue
      for (const name of namesIn(token.code)) names.add(name)
    }
  }
  return names
}

function keywordOf(code: string): string {
  return /^\w*/.exec(code)?.[0] ?? ''
}

function namesIn(code: string): string[] {
  return code.match(/[\w$\u0080-\uffff]+/g) ?? []
}

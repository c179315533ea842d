// Small random goldens, and a matcher that tries every reading of them. It shares no code with the engine.
import fc from 'fast-check'

const REGEXES = ['a+', 'a|ab', '[ab]*?', 'b?', '\\d+', '(?<=a)b', 'a(?=b)', '(a|b)\\1', 'A']

const part = fc.oneof(
  { weight: 5, arbitrary: fc.record({ text: fc.constantFrom('a', 'b', 'ab', '1') }) },
  { weight: 2, arbitrary: fc.constant({ any: true }) },
  {
    weight: 1,
    arbitrary: fc.record({
      text: fc.constant('b'),
      spelt: fc.constantFrom('<< "b" >>', '<< v >>', '<< "B" | lower >>'),
    }),
  },
  { weight: 1, arbitrary: fc.constant({ regex: '-?\\d+', named: 'int' }) },
  { weight: 2, arbitrary: fc.record({ regex: fc.constantFrom(...REGEXES) }) },
  {
    weight: 3,
    arbitrary: fc.record({
      regex: fc.constantFrom('[ab1]+', '.*', 'a|ab'),
      capture: fc.constantFrom('x', 'y'),
    }),
  },
)
const line = fc.array(part, { maxLength: 3 })
const item = fc.oneof(
  { weight: 8, arbitrary: fc.record({ line }) },
  { weight: 3, arbitrary: fc.constant({ skip: true }) },
  { weight: 3, arbitrary: fc.record({ unordered: fc.array(line, { maxLength: 3 }) }) },
  {
    weight: 3,
    arbitrary: fc.record({
      kind: fc.constantFrom('unordered', 'interleaved'),
      parts: fc.array(fc.array(line, { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 3 }),
    }),
  },
  { weight: 2, arbitrary: fc.record({ optional: line }) },
  { weight: 1, arbitrary: fc.record({ refused: line }) },
  { weight: 1, arbitrary: fc.constant({ comment: true }) },
  { weight: 1, arbitrary: fc.record({ line, otherwise: line }) },
)
const text = fc.string({ unit: fc.constantFrom('a', 'b', '1'), maxLength: 3 })

/** Outputs are drawn near their golden, since few that are wholly random would match. */
export const cases = fc
  .record({
    items: fc.array(item, { maxLength: 5 }),
    fills: fc.array(fc.constantFrom('', 'a', 'b', 'ab', '1', 'aa'), { minLength: 7, maxLength: 7 }),
    extra: fc.array(fc.tuple(fc.nat(6), text), { maxLength: 2 }),
    dropped: fc.nat(25),
  })
  .map(({ items, fills, extra, dropped }) => {
    let at = 0
    const fill = (one) => {
      if (one.text) return one.text
      if (one.capture) return fills[one.capture === 'x' ? 0 : 1] || 'a'
      const turned = [...fills.slice(at++ % 7), ...fills, '1']
      return turned.find((value) => one.any || new RegExp(`^(?:${one.regex})$`, 'i').test(value)) ?? 'b'
    }
    const lines = items.flatMap((one) => {
      const patterns = one.parts?.toReversed().flat() ??
        one.unordered?.toReversed() ?? [one.line ?? one.optional ?? (one.skip && [{ any: true }])]
      return patterns.filter(Boolean).map((parts) => parts.map(fill).join(''))
    })
    for (const [position, value] of extra) lines.splice(position, 0, value)
    lines.splice(dropped, 1)
    return { items, lines: lines.slice(0, 7) }
  })

export const vars = { v: 'b' }

export function goldenOf(items) {
  const tag = ({ text, spelt, any, regex, named, capture }) => {
    if (text) return spelt ?? text
    if (any) return '<< ... >>'
    return named
      ? `<< :${named} >>`
      : `<< ${capture ? `${capture}:` : ''}/${regex}/${regex === 'A' ? 'i' : ''} >>`
  }
  const spell = (parts) => parts.map(tag).join('') || '<< "" >>'
  const lines = items.flatMap((one) => {
    if (one.skip) return '<< @skip >>'
    if (one.comment) return '<< # note >>'
    if (one.parts)
      return [
        `<< @${one.kind} >>`,
        one.parts.map((part) => part.map(spell).join('\n')).join('\n<< @and >>\n'),
        '<< @end >>',
      ]
    if (one.unordered) return ['<< @unordered >>', ...one.unordered.map(spell), '<< @end >>']
    if (one.optional) return `<< @optional >> ${spell(one.optional)}`
    if (one.refused) return `<< @refused >> ${spell(one.refused)}`
    if (!one.otherwise) return spell(one.line)
    return ['<<% if v == "c" %>>', spell(one.otherwise), '<<% else %>>', spell(one.line), '<<% endif %>>']
  })
  return lines.map((one) => `${one}\n`).join('')
}

export const textOf = (lines) => lines.map((one) => `${one}\n`).join('')

const regexes = new Map()

function fits(parts, value, captures, from = 0) {
  if (parts.length === 0) return from === value.length
  const [{ text, any, regex, capture }, ...rest] = parts
  for (let to = from; to <= value.length; to++) {
    const taken = value.slice(from, to)
    const source = `^.{${from}}(?:${regex}).{${value.length - to}}$`
    if (regex && !regexes.has(source)) regexes.set(source, new RegExp(source, regex === 'A' ? 'i' : ''))
    const here =
      any ||
      (text ? taken === text : regexes.get(source).test(value) && taken === (captures[capture] ?? taken))
    if (here && fits(rest, value, captures, to)) return true
  }
  return false
}

/** Whether some reading matches with these captures. */
export function matchesWith(items, lines, captures) {
  const required = items.flatMap((one) => one.parts?.flat() ?? one.unordered ?? (one.line ? [one.line] : []))
  const given = Object.fromEntries(
    required.flat().flatMap(({ capture }) => (capture ? [[capture, captures[capture]]] : [])),
  )
  if (items.some(({ refused }) => refused && lines.some((value) => fits(refused, value, given)))) return false

  const isOptional = (value) => items.some(({ optional }) => optional && fits(optional, value, captures))
  const read = (steps, at) => {
    if (at < lines.length && isOptional(lines[at]) && read(steps, at + 1)) return true
    if (steps.length === 0) return at === lines.length
    const [step, ...rest] = steps
    if (step.skip) return read(rest, at) || (at < lines.length && read(steps, at + 1))
    if (step.parts?.length === 0) return read(rest, at)
    if (step.parts) {
      return step.parts.some(([first, ...others], which) => {
        if (at === lines.length || !fits(first, lines[at], captures)) return false
        const parts = step.parts.toSpliced(which, 1)
        if (step.kind === 'unordered')
          return read([...others.map((line) => ({ line })), { ...step, parts }, ...rest], at + 1)
        return read([{ ...step, parts: others.length > 0 ? [...parts, others] : parts }, ...rest], at + 1)
      })
    }
    const left = step.unordered ?? [step.line]
    if (left.length === 0) return read(rest, at)
    const takes = (parts, which) =>
      fits(parts, lines[at], captures) && read([{ unordered: left.toSpliced(which, 1) }, ...rest], at + 1)
    return at < lines.length && left.some(takes)
  }
  return read(
    items.filter((one) => one.skip || one.parts || one.unordered || one.line),
    0,
  )
}

export function matches(items, lines) {
  const texts = new Set([''])
  for (const value of lines) {
    for (let from = 0; from < value.length; from++) {
      for (let to = from + 1; to <= value.length; to++) texts.add(value.slice(from, to))
    }
  }
  const choices = (name) => (JSON.stringify(items).includes(`"capture":"${name}"`) ? [...texts] : [''])
  return choices('x').some((x) => choices('y').some((y) => matchesWith(items, lines, { x, y })))
}

// Many optional rules, beside one RegExp for each rule, tried in turn.
import { runInNewContext } from 'node:vm'
import { createPatterns } from 'vitest-golden/core'
import { lines, race, row } from './measure.js'

const CAP_SECONDS = 30
const WORDS = 'kernel systemd unit mount device link started stopped failed ready cache queue'.split(' ')

/** Rules share their words, as log messages do. One in ten has 25 wildcards, the others up to 6. */
function ruleWords(rule) {
  const count = rule % 10 === 0 ? 24 : 1 + (rule % 5)
  const words = Array.from({ length: count }, (_, at) => WORDS[(rule * (at + 3) + at) % WORDS.length])
  return words.with(-1, `${words.at(-1)}-${rule}:`)
}

const timed = (work) => () => {
  const started = performance.now()
  const capped = work()
  return { seconds: (performance.now() - started) / 1000, capped }
}

export async function manyRules() {
  const rules = Array.from({ length: 1400 }, (_, rule) => `... ${ruleWords(rule).join(' ... ')} ...`)
  const text = lines(
    32_000,
    (at) => `[${at}.042] ${ruleWords((at * 31) % 1400).join(` 0x${at.toString(16)} `)} pid=${at}`,
  )

  const { ours } = await race({
    ours: timed(() => {
      if (!createPatterns().noise.optional(rules).audit(text).pass) throw new Error('The rules should match.')
    }),
  })
  const peer = timed(() => {
    const regexes = rules.map((rule) => new RegExp(`^${rule.replaceAll('...', '.*')}$`))
    const sandbox = { regexes, all: text.trimEnd().split('\n') }
    try {
      runInNewContext('all.every((line) => regexes.some((regex) => regex.test(line)))', sandbox, {
        timeout: CAP_SECONDS * 1000,
      })
      return false
    } catch {
      return true
    }
  })()
  const peerName = `a RegExp for each${peer.capped ? ', stopped at the cap' : ''}`
  return row('32,000 lines against 1,400 optional rules', ours, peerName, peer, 0.1)
}

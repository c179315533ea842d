// Grouping changed snapshots, beside a plain diff of each.
import { diffLines } from 'diff'
import { groupChanges } from '../dist/core.js'
import { lines, race, row, timed } from './measure.js'

/** Each has a wide change on two lines, a new line, and a number of its own that has changed. */
function pairsOf(count) {
  const text = (id, isNew) =>
    lines(50, (at) => {
      if (at % 25 === 5)
        return `    const node${at} = ${isNew ? '_openBlock' : '_createBlock'}("item ${id}", props)`
      if (at === 40) return `    "offset": ${isNew ? id + 1 : id},${isNew ? '\n    "hoisted": false,' : ''}`
      return `    "field${at}": "value ${at} of case ${id}",`
    })
  return Array.from({ length: count }, (_, id) => ({ before: text(id, false), after: text(id, true) }))
}

export async function manyChanges() {
  const [few, many] = [pairsOf(2000), pairsOf(20_000)]
  const { ours, tenfold, peer } = await race({
    ours: timed(() => groupChanges(few)),
    tenfold: timed(() => groupChanges(many)),
    peer: timed(() => few.map(({ before, after }) => diffLines(before, after))),
  })
  return [
    row('2,000 changed snapshots of 50 lines, grouped', ours, 'diffLines of each', peer, 2),
    row('20,000 of them', tenfold, '2,000', ours, 15),
  ]
}

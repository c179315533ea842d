// A suite that knows only Vitest. Its snapshots were flaky until `learn` put the tags in them.
import { expect, test } from 'vitest'

function placeOrder(item: string) {
  const id = crypto.randomUUID()
  return { id, item, placedAt: new Date(), receipt: `/orders/${id}/receipt` }
}

test('places an order', () => {
  expect(placeOrder('tea')).toMatchSnapshot()
})

test('names the order that it cannot ship', () => {
  expect(() => {
    throw new Error(`order ${placeOrder('tea').id} has no address`)
  }).toThrowErrorMatchingSnapshot()
})

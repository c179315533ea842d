import { runInNewContext } from 'node:vm'
import { expect, test } from 'vitest-golden'
import { record } from 'vitest-golden/core'

test('an Error reads as its name, message and causes', () => {
  const loop = new RangeError('')
  loop.cause = loop
  const errors = [new Error('a\nb', { cause: { code: 7 } }), loop, runInNewContext('new TypeError("far")')]
  expect(new Error('top', { cause: new AggregateError(errors, 'all failed') })).toMatchInlineGolden(`
    Error: top
    Caused by: AggregateError: all failed
    - Error: a
      b
      Caused by: { code: 7 }
    - RangeError
      Caused by: (circular)
    - TypeError: far
  `)
})

test('under a data format it is a string, unless it has toJSON', () => {
  expect(new Error('a')).toMatchInlineGolden({ normalize: 'json' }, `"Error: a"`)
  expect(Object.assign(new Error('a'), { toJSON: () => 7 })).toMatchInlineGolden({ normalize: 'json' }, `7`)
})

const failure = (code, options) => Object.assign(new TypeError('no', options), { code })
const DEEP = { errorProperties: 'deep' }

test("errorProperties: 'deep' shows those of an Error inside any value", () => {
  class Result {
    error = failure('class')
  }
  const value = [
    new Map([[failure('key'), new Set([failure('set')])]]),
    new Result(),
    Object.assign(/built-in/, { error: failure('hidden') }),
  ]
  expect(value).toMatchInlineGolden(
    DEEP,
    `
    [
      Map {
        Error {
          "code": "key",
          "message": "no",
          "name": "TypeError",
        } => Set {
          Error {
            "code": "set",
            "message": "no",
            "name": "TypeError",
          },
        },
      },
      Result {
        "error": Error {
          "code": "class",
          "message": "no",
          "name": "TypeError",
        },
      },
      /built-in/,
    ]
  `,
  )
})

test('also inside the property of another, where true shows none', () => {
  const error = Object.assign(new Error('top'), { tries: [failure('E')] })
  expect(error).toMatchInlineGolden(
    DEEP,
    `
    Error: top
      tries: [
        Error {
          "code": "E",
          "message": "no",
          "name": "TypeError",
        },
      ]
  `,
  )
  expect(error).toMatchInlineGolden(
    { errorProperties: true },
    `
    Error: top
      tries: [
        [TypeError: no],
      ]
  `,
  )
})

test('it follows a cycle once, and changes nothing', () => {
  const value = { self: undefined, error: failure('E') }
  Object.defineProperty(value.error, 'stack', { enumerable: true })
  value.self = value
  value.error.owner = Object.freeze(value)
  Object.freeze(value.error)
  expect(value).toMatchInlineGolden(
    DEEP,
    `
    {
      "error": Error {
        "code": "E",
        "message": "no",
        "name": "TypeError",
        "owner": [Circular],
      },
      "self": [Circular],
    }
  `,
  )
})

test('a serializer still gets the very value, if that holds no Error', () => {
  class Money {
    #cents = 5
    static is = (value) => value instanceof Money
    static show = (money) => `${money.#cents} cents`
  }
  expect.addSnapshotSerializer({ test: Money.is, serialize: Money.show })
  expect([new Money(), new Error('no')]).toMatchInlineGolden(
    DEEP,
    `
    [
      5 cents,
      Error {
        "message": "no",
        "name": "Error",
      },
    ]
  `,
  )
})

test('under a data format it is an object, with its cause and errors', () => {
  const value = { all: new AggregateError([failure('a', { cause: failure('b') })], 'all') }
  expect(record(value, { ...DEEP, normalize: 'yaml' })).toMatchInlineGolden(`
    all:
      errors:
        - cause:
            code: b
            message: "no"
            name: TypeError
          code: a
          message: "no"
          name: TypeError
      message: all
      name: AggregateError
  `)
  const json = (value, options = DEEP) => JSON.parse(record(value, { ...options, normalize: 'json' }))
  expect(json([runInNewContext('Object.assign(new Error("far"), { code: 7 })')])).toEqual([
    { name: 'Error', message: 'far', code: 7 },
  ])
  expect(json(Object.assign(new Error('top'), { tries: [failure('E')] }))).toContain('"code": "E"')
  expect(() => json([failure('E')], { errorProperties: true })).toThrow(
    'value[0] as JSON: it is of type Error',
  )
})

test('toJSON counts where it does without the option', () => {
  class Reply {
    #status = 500
    error = failure('hidden')
    toJSON() {
      return this.#status
    }
  }
  const value = [new Reply(), Object.create(failure('E'), { toJSON: { value: () => 7 } })]
  expect(record(value, { ...DEEP, normalize: 'yaml' })).toBe('- 500\n- 7\n')
  expect(value).toMatchInlineGolden(
    DEEP,
    `
    [
      500,
      Error {
        "message": "no",
        "name": "TypeError",
      },
    ]
  `,
  )
})

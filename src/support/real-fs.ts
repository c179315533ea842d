const fs = process.getBuiltinModule('node:fs') as unknown as Record<string, unknown>

const real = Object.keys(fs)
  .filter((name) => name.endsWith('Sync'))
  .map((name) => [name, fs[name]] as const)

/**
 * Runs `work` without the spies that a test has put on `node:fs`. Node's own `require` goes through them too.
 */
export function withRealFs<Result>(work: () => Result): Result {
  const spied = real.filter(([name, original]) => fs[name] !== original)
  const spies = spied.map(([name]) => [name, fs[name]] as const)
  Object.assign(fs, Object.fromEntries(spied))
  try {
    return work()
  } finally {
    Object.assign(fs, Object.fromEntries(spies))
  }
}

// Taken now, before a test can put a mock in their place or stub the global `crypto`.
const { createHash, randomUUID } = process.getBuiltinModule('node:crypto')

export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex')
}

export function uniqueName(): string {
  return randomUUID()
}

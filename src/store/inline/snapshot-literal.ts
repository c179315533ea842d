// Writes the literal of an inline snapshot as Vitest does, and reads it back as Vitest does.

/** The snapshot that a literal's value stands for. Only a block whose lines all have its first indentation loses it. */
export function snapshotIn(value: string): string {
  const [first = '', ...lines] = value.split('\n')
  const last = lines.pop()
  const indent = /^[^\S\n]*(?=\S)/m.exec(value)?.[0] ?? ''
  const isBlock = !first.trim() && !last?.trim() && lines.every((line) => !line || line.startsWith(indent))
  return (isBlock ? lines.map((line) => line.slice(indent.length)).join('\n') : value).trim()
}

/** A text as Vitest writes it between backticks. */
export function escapeTemplate(text: string): string {
  return text.replace(/[`\\]|\$\{/g, '\\$&')
}

/** `indent` is that of the call's line. */
export function snapshotLiteralFor(snapshot: string, indent: string, eol: string): string {
  const lines = escapeTemplate(snapshot).split('\n')
  const inner = indent + (indent.includes('\t') ? '\t' : '  ')
  const block = ['', ...lines.map((line) => line && inner + line), indent]
  return `\`${(lines.length > 1 ? block : lines).join(eol)}\``
}

import { randomUUID } from 'node:crypto'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'

export const version = '2.4.0'

/** A small command line tool. Its id, its durations and its paths differ on every run. */
export async function deploy({ outDir, user, files }: { outDir: string; user: string; files: string[] }) {
  const id = randomUUID()
  const started = performance.now()
  console.log(`deploy ${version}: release ${id} by ${user}`)
  for (const file of files) {
    await writeFile(join(outDir, file), '')
    console.log(`  wrote ${join(outDir, file)}`)
  }
  console.error(`warning: no cache at ${join(outDir, '.cache')}`)
  console.log(`released ${id}: ${files.length} files in ${(performance.now() - started).toFixed(1)}ms`)
  return id
}

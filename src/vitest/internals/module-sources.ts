// The code of the modules that a worker has run, which only Vitest's module graph has.

export interface Module {
  readonly file: string
  readonly imports: ReadonlySet<string>
  readonly meta?: { readonly code?: string; readonly sourceMap?: string }
}

interface WorkerState {
  readonly config: { readonly root: string; readonly setupFiles: readonly string[] }
  readonly ctx: { readonly pool: string; readonly files?: readonly { readonly filepath: string }[] }
  readonly rpc: { onTaskUpdate(packs: unknown[], events: unknown[]): Promise<void> }
  readonly evaluatedModules?: { getModuleById?(id: string): Module | undefined }
}

export function worker(): WorkerState {
  return Reflect.get(globalThis, '__vitest_worker__') as WorkerState
}

/**
 * Whether any of these words is in a test file, a setup file, or a module outside `node_modules` that they import.
 * Where the code cannot be seen, as without Vite's module runner, the answer is yes.
 */
export function mentionsAny(testFile: string, words: readonly string[]): boolean {
  if (moduleAt(testFile)?.meta?.code === undefined) return true
  const isOwn = (id: string): boolean => !id.includes('/node_modules/')
  const ids = new Set([testFile, ...worker().config.setupFiles.filter(isOwn)])
  for (const id of ids) {
    const module = moduleAt(id)
    if (words.some((word) => module?.meta?.code?.includes(word))) return true
    for (const imported of module?.imports ?? []) if (isOwn(imported)) ids.add(imported)
  }
  return false
}

export function moduleAt(path: string): Module | undefined {
  return worker().evaluatedModules?.getModuleById?.(path.replaceAll('\\', '/'))
}

export function isVmPool(): boolean {
  return worker().ctx.pool.startsWith('vm')
}

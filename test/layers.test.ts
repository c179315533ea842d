import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'

const LAYERS = [
  'engine',
  'normalize',
  'language',
  'report',
  'store',
  'check',
  'capture',
  'logs',
  'vitest',
  'cli',
]
const PURE = LAYERS.slice(0, 4)

test.each(LAYERS)('%s imports only from the layers before it', (layer) => {
  const directory = new URL(`../src/${layer}/`, import.meta.url)
  const source = readdirSync(directory)
    .map((name) => readFileSync(new URL(name, directory), 'utf8'))
    .join('\n')
  const allowed = LAYERS.slice(0, LAYERS.indexOf(layer)).filter((other) => other !== 'vitest')

  const folders = [...source.matchAll(/from '\.\.\/(\w+)\//g)].map(([, folder]) => folder)
  expect(folders.filter((folder) => !allowed.includes(folder))).toEqual([])
  expect(/from 'vitest['/]/.test(source)).toBe(layer === 'vitest')
  if (PURE.includes(layer)) expect(source).not.toMatch(/from 'node:|\bprocess\.\w|\bglobalThis\b/)
})

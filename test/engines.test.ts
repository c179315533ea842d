import { readFileSync } from 'node:fs'
import { subset } from 'semver'
import { expect, test } from 'vitest'

test('every package that a user installs runs on every Node that we claim', () => {
  const { packages } = JSON.parse(readFileSync('package-lock.json', 'utf8'))
  const installed = Object.entries(packages).filter(([, { dev, engines }]) => !dev && engines?.node)
  expect(installed.map(([path]) => path)).toContain('node_modules/oxc-parser')
  expect(installed.filter(([, { engines }]) => !subset(packages[''].engines.node, engines.node))).toEqual([])
})

// Runs four jobs side by side. Its id, its pid, its times and the order of its lines differ on every run.
import { randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'

const batch = randomBytes(6).toString('hex')
console.log(`batch ${batch} on pid ${process.pid}`)
const jobs = ['api', 'cli', 'docs', 'web'].map(async (name) => {
  const started = performance.now()
  await sleep(Math.random() * 80)
  console.log(`built ${name} in ${(performance.now() - started).toFixed(1)}ms`)
})
await Promise.all(jobs)
console.log(`batch ${batch}: 4 built, 0 failed`)

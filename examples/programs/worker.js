import { setTimeout as sleep } from 'node:timers/promises'

const [name] = process.argv.slice(2)
console.log(`${name}: started as ${process.pid}`)
for (const step of ['fetched', 'built']) {
  do {
    await sleep(Math.random() * 10)
    console.log(`${name}: still working`)
  } while (Math.random() < 0.4)
  console.log(`${name}: ${step}`)
}
console.log(`${name}: ${process.pid} is done`)

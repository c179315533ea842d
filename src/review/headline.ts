import { count } from '../report/style.js'

export function headlineOf(results: number, changes: number): string {
  return `${count(results, 'result')} ${results === 1 ? 'differs' : 'differ'}, in ${count(changes, 'way')}.`
}

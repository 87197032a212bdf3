// Another instance, for the history's tests: saves COUNT traces of SIZE characters, and prints the id of each.
import { saveToHistory } from '../../../src/main/store/history'

const [count, size] = process.argv.slice(2).map(Number)
for (let saved = 0; saved < count; saved++) {
  console.log(
    await saveToHistory({ version: 1, title: 'x'.repeat(size), hops: [], context: { origin: 'run' }, secrets: {} }),
  )
}

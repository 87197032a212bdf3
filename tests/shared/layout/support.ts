import { expect } from 'vitest'
import { overlaps, runsOf } from '../../../src/shared/layout/geometry'

/** Boxes, labels and lines keep clear of each other, and all of them are on the page. */
export function expectTidy({ wires, width, height }, boxes) {
  const labels = wires.flatMap(({ label }) => label ?? [])
  const solids = [...boxes, ...labels]
  const clashes = solids.flatMap((a, at) => solids.slice(at + 1).flatMap((b) => (overlaps(a, b) ? [[a, b]] : [])))
  expect(clashes).toEqual([])
  expect(
    solids.filter((box) => box.x < 0 || box.y < 0 || box.x + box.width > width || box.y + box.height > height),
  ).toEqual([])

  const through = wires.filter(({ points }) => runsOf(points).some((run) => boxes.some((box) => overlaps(run, box))))
  expect(through).toEqual([])
  const adrift = wires.filter(({ points, label }) => label && !runsOf(points).some((run) => overlaps(run, label)))
  expect(adrift).toEqual([])
}

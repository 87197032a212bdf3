import dagre from '@dagrejs/dagre'
import type { Federation, FederationDomain, Trust } from './schema'

export interface Box {
  x: number
  y: number
  width: number
  height: number
}

/** A domain is drawn as a card: a head, its server, a row for each member, and a foot. */
export const CARD = { width: 216, head: 34, server: 48, row: 28, foot: 38 }

const GAP = { across: 120, down: 44 }
/** Layered layout slows sharply past this, and no longer helps the eye. */
const MOST_EDGES_LAYERED = 120

export function membersOf({ apis, clients, users }: FederationDomain) {
  return [
    ...users.map(({ id, groups }, index) => ({ kind: 'users' as const, index, id, note: groups.join(', ') })),
    ...clients.map(({ id }, index) => ({ kind: 'clients' as const, index, id, note: '' })),
    ...apis.map(({ id, calls }, index) => ({
      kind: 'apis' as const,
      index,
      id,
      note: calls.length > 0 ? `calls ${calls.join(', ')}` : '',
    })),
  ]
}

function sizeOf(domain: FederationDomain) {
  return { width: CARD.width, height: CARD.head + CARD.server + membersOf(domain).length * CARD.row + CARD.foot }
}

/** Where each domain is drawn. Identity flows from left to right, but a position in the file is kept. */
export function layoutDomains({ domains, trusts }: Federation): Map<string, Box> {
  const boxes = new Map<string, Box>()
  for (const domain of domains) if (domain.position) boxes.set(domain.id, { ...domain.position, ...sizeOf(domain) })
  const loose = domains.filter(({ position }) => !position)
  const inner = trusts.filter(({ from, to }) => !boxes.has(from) && !boxes.has(to))
  const joined =
    inner.length > MOST_EDGES_LAYERED
      ? []
      : loose.filter(({ id }) => inner.some(({ from, to }) => from === id || to === id))

  for (const group of [layered(joined, inner), inGrid(loose.filter((domain) => !joined.includes(domain)))]) {
    const left = Math.max(0, ...[...boxes.values()].map(({ x, width }) => x + width + GAP.across))
    for (const [id, box] of group) boxes.set(id, { ...box, x: box.x + left })
  }
  return boxes
}

function layered(domains: FederationDomain[], trusts: Trust[]): [string, Box][] {
  if (domains.length === 0) return []
  const graph = new dagre.graphlib.Graph()
  graph.setGraph({ rankdir: 'LR', ranksep: GAP.across, nodesep: GAP.down, edgesep: 120 })
  // Dagre keeps nodes in plain objects, where an id such as "constructor" would not be safe.
  for (const domain of domains) graph.setNode(`#${domain.id}`, sizeOf(domain))
  for (const { from, to } of trusts) if (!graph.hasEdge(`#${to}`, `#${from}`)) graph.setEdge(`#${from}`, `#${to}`, {})
  dagre.layout(graph)
  return domains.map(({ id }) => {
    const { x, y, width, height } = graph.node(`#${id}`)
    return [id, { x: x - width / 2, y: y - height / 2, width, height }]
  })
}

function inGrid(domains: FederationDomain[]): [string, Box][] {
  const columns = Math.max(3, Math.ceil(Math.sqrt(domains.length * 2)))
  const rowHeight = Math.max(0, ...domains.map((domain) => sizeOf(domain).height)) + GAP.down * 2
  return domains.map((domain, index) => [
    domain.id,
    { x: (index % columns) * (CARD.width + GAP.across), y: Math.floor(index / columns) * rowHeight, ...sizeOf(domain) },
  ])
}

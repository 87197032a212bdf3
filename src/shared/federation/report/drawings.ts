import { escapeMarkup } from '../../markup'
import { lineBetween } from '../edge-line'
import { type Box, CARD, layoutDomains, membersOf } from '../layout'
import type { Federation, FederationDomain } from '../schema'
import type { Sequence } from './sequence'

const MARGIN = 56
const LANE = 200
const STEP = 34
const MEMBER_NOUN = { users: 'User', clients: 'Client', apis: 'API' }

function svg({ x, y, width, height }: Box, label: string, parts: string[]): string {
  return `<svg role="img" aria-label="${label}" width="${width}" viewBox="${x} ${y} ${width} ${height}">${parts.join('')}</svg>`
}

function text(x: number, y: number, content: string, style: string, most = 28): string {
  const shown = content.length > most ? `${content.slice(0, most - 1)}…` : content
  return `<text x="${x}" y="${y}" class="${style}"><title>${escapeMarkup(content)}</title>${escapeMarkup(shown)}</text>`
}

function card(domain: FederationDomain, { x, y, width, height }: Box): string {
  const rowsTop = y + CARD.head + CARD.server + 18
  return [
    `<rect x="${x}" y="${y}" width="${width}" height="${height}" rx="12" class="card"/>`,
    text(x + 14, y + 24, domain.name ? `${domain.name} (${domain.id})` : `Domain ${domain.id}`, 'strong'),
    text(x + 14, y + 52, domain.server.external ? 'Outside server' : 'Authorization server', 'muted'),
    text(x + 14, y + 69, domain.server.issuer.replace(/^https:\/\//, ''), 'mono', 26),
    ...membersOf(domain).flatMap(({ kind, id }, row) => [
      text(x + 14, rowsTop + row * CARD.row, MEMBER_NOUN[kind], 'muted'),
      text(x + 62, rowsTop + row * CARD.row, id, 'mono', 20),
    ]),
  ].join('')
}

export function drawFederation(federation: Federation): string {
  const { domains, trusts } = federation
  const boxes = layoutDomains(federation)
  if (boxes.size === 0) return ''
  const all = [...boxes.values()]
  const [x, y] = [Math.min(...all.map((box) => box.x)) - MARGIN, Math.min(...all.map((box) => box.y)) - MARGIN]
  const width = Math.max(...all.map((box) => box.x + box.width)) + MARGIN - x
  const height = Math.max(...all.map((box) => box.y + box.height)) + MARGIN - y
  const edges = new Set(trusts.map(({ from, to }) => `${from} ${to}`))
  return svg({ x, y, width, height }, 'The domains, and the trust between them', [
    '<marker id="head" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0,0 8,4 0,8z" class="head"/></marker>',
    ...trusts.map(({ from, to }) => {
      const [start, end] = [boxes.get(from), boxes.get(to)]
      return start && end
        ? `<path d="${lineBetween(start, end, edges.has(`${to} ${from}`), all).path}" class="line" marker-end="url(#head)"/>`
        : ''
    }),
    ...domains.map((domain) => {
      const box = boxes.get(domain.id)
      return box ? card(domain, box) : ''
    }),
  ])
}

export function drawSequence({ parties, messages }: Sequence): string {
  const height = 48 + messages.length * STEP
  const middle = (lane: number) => lane * LANE + LANE / 2
  return svg({ x: 0, y: 0, width: parties.length * LANE, height }, 'The requests of this route, in order', [
    ...parties.map(
      (party, lane) =>
        `${text(middle(lane), 16, party, 'strong middle')}<path d="M${middle(lane)},24 V${height}" class="life"/>`,
    ),
    ...messages.map(({ from, to, text: label, refused }, step) => {
      const [y, back] = [56 + step * STEP, from < to ? -7 : 7]
      const arrow = `<path d="M${middle(from)},${y} H${middle(to)} m${back},-4 l${-back},4 l${back},4" class="line"/>`
      const words = text((middle(from) + middle(to)) / 2, y - 7, label, 'middle halo', 30 * Math.abs(from - to))
      return `<g${refused ? ' class="refused"' : ''}>${arrow}${words}</g>`
    }),
  ])
}

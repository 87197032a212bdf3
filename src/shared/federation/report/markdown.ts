import { membersOf } from '../layout'
import type { Federation } from '../schema'
import type { Block } from './contents'
import type { Sequence } from './sequence'

/** Code spans stay as they are; around them, nothing from the file can become markup or a link. */
function inline(text: string): string {
  return text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .split(/(`[^`]+`)/)
    .map((piece, index) =>
      index % 2 ? piece.replace(/\\*\|/g, '\\|') : piece.replace(/[\\`*_[\]<>|#&~!]|^[-+]|:(?=\/\/)/g, '\\$&'),
    )
    .join('')
}

function mermaidText(text: string): string {
  return text.replace(/[^\p{L}\p{N} ,._@/-]/gu, (character) => `#${character.codePointAt(0)};`)
}

function mermaid(lines: string[]): string {
  return ['```mermaid', ...lines, '```'].join('\n')
}

function diagram({ domains, trusts }: Federation): string {
  const node = (id: string) => `d${domains.findIndex((domain) => domain.id === id)}`
  return mermaid([
    'flowchart LR',
    ...domains.map((domain) => {
      const members = membersOf(domain).map(({ kind, id }) => `${kind === 'apis' ? 'API' : kind.slice(0, -1)} ${id}`)
      return `  ${node(domain.id)}["${[domain.name ?? domain.id, domain.server.issuer, ...members].map(mermaidText).join('<br/>')}"]`
    }),
    ...trusts.map(({ from, to }) => `  ${node(from)} --> ${node(to)}`),
  ])
}

function sequence({ parties, messages }: Sequence): string {
  return mermaid([
    'sequenceDiagram',
    ...parties.map((party, index) => `  participant p${index} as ${mermaidText(party)}`),
    ...messages.map(
      ({ from, to, text, refused }) => `  p${from}${refused ? '--x' : '->>'}p${to}: ${mermaidText(text)}`,
    ),
  ])
}

function render(block: Block): string {
  switch (block.type) {
    case 'heading':
      return `${'#'.repeat(block.level)} ${inline(block.text)}`
    case 'paragraph':
      return inline(block.text)
    case 'diagram':
      return diagram(block.federation)
    case 'sequence':
      return sequence(block.sequence)
    case 'table': {
      const rows = block.rows.map((cells) => cells.map(({ lines }) => lines.map(inline).join('<br>')))
      return [block.head.map(inline), block.head.map(() => '---'), ...rows]
        .map((cells) => `| ${cells.join(' | ')} |`)
        .join('\n')
    }
  }
}

export function toMarkdown(blocks: Block[]): string {
  return `${blocks.map(render).join('\n\n')}\n`
}

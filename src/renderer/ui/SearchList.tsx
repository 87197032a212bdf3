import './floating.css'
import './SearchList.css'
import { Command } from 'cmdk'
import { Search } from 'lucide-react'
import type { ReactNode } from 'react'
import { Text } from './Text'

export interface SearchItem {
  id: string
  title: string
  group: string
  hint?: string
  before?: ReactNode
  after?: ReactNode
  onSelect(): void
}

export function hasEveryWord(query: string, texts: string[] = []): boolean {
  const text = texts.join(' ').toLowerCase()
  const words = query.toLowerCase().split(/\s+/)
  return words.every((word) => text.includes(word))
}

/** A list under headings, narrowed by typing and walked with the arrow keys. */
export function SearchList({ label, items }: { label: string; items: SearchItem[] }) {
  const groups = [...new Set(items.map(({ group }) => group))]
  return (
    <Command
      className="search-list"
      label={label}
      filter={(_, query, texts) => Number(hasEveryWord(query, texts))}
      vimBindings={false}
      loop
    >
      <div className="search-list-input">
        <Search aria-hidden />
        <Command.Input placeholder={label} />
      </div>
      <Command.Empty className="search-list-empty muted">Nothing matches.</Command.Empty>
      <Command.List label={label}>
        {groups.map((group) => (
          <Command.Group key={group} heading={<div className="menu-heading eyebrow">{group}</div>} value={group}>
            {items
              .filter((item) => item.group === group)
              .map(({ id, title, hint = '', before, after, onSelect }) => (
                <Command.Item
                  key={id}
                  className="menu-item"
                  value={id}
                  keywords={[id, title, hint, group]}
                  onSelect={() => onSelect()}
                >
                  {before}
                  <span className="spacer">
                    {title}
                    {hint && (
                      <small>
                        <Text>{hint}</Text>
                      </small>
                    )}
                  </span>
                  {after}
                </Command.Item>
              ))}
          </Command.Group>
        ))}
      </Command.List>
    </Command>
  )
}

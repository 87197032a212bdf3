import { ChevronDown } from 'lucide-react'
import { Popover } from 'radix-ui'
import { useState } from 'react'
import { Button, type ButtonProps } from './Button'
import { type SearchItem, SearchList } from './SearchList'

interface SearchPopoverProps extends ButtonProps {
  searchLabel: string
  items: SearchItem[]
  /** For a list in which several items can be on. */
  staysOpen?: boolean
}

/** A button that opens a list too long for a menu. */
export function SearchPopover({ searchLabel, items, staysOpen, children, ...button }: SearchPopoverProps) {
  const [open, setOpen] = useState(false)
  const closing = items.map((item) => ({
    ...item,
    onSelect() {
      setOpen(staysOpen === true)
      item.onSelect()
    },
  }))
  return (
    <Popover.Root open={open} onOpenChange={setOpen}>
      <Popover.Trigger asChild>
        <Button {...button}>
          <span className="truncate">{children}</span>
          <ChevronDown aria-hidden />
        </Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          className="floating search-popover"
          aria-label={searchLabel}
          align="start"
          sideOffset={6}
          collisionPadding={12}
        >
          <SearchList label={searchLabel} items={closing} />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  )
}

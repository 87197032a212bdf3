import './CodeBlock.css'
import { Copy } from 'lucide-react'
import { useState } from 'react'
import { Button, IconButton } from './Button'
import { copyText } from './copy'

/** Laying out megabytes of text would freeze the window. */
const SHOWN_AT_FIRST = 20_000

/** `label` completes "Copy …", such as "the raw request". */
export function CodeBlock({ label, children: text }: { label: string; children: string }) {
  const [shown, setShown] = useState(SHOWN_AT_FIRST)
  return (
    <div className="code-block">
      <IconButton small icon={Copy} label={`Copy ${label}`} onClick={() => copyText(text, label)} />
      <pre>{text.slice(0, shown)}</pre>
      {text.length > shown && (
        <Button small onClick={() => setShown(shown * 10)}>
          Show more ({(text.length - shown).toLocaleString('en')} characters left)
        </Button>
      )}
    </div>
  )
}

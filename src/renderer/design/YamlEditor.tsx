import { useRef } from 'react'
import { Notice } from '../ui/states'
import { setText, useDesign } from './store'

export function YamlEditor() {
  const { text, problem } = useDesign()
  const gutter = useRef<HTMLPreElement>(null)
  // A text area turns every line ending into a line feed.
  const ending = text.includes('\r\n') ? '\r\n' : '\n'
  return (
    <>
      <div className="yaml-editor">
        <pre ref={gutter} aria-hidden>
          {text
            .split('\n')
            .map((_, index) => index + 1)
            .join('\n')}
        </pre>
        <textarea
          aria-label="Federation file"
          aria-invalid={problem !== undefined}
          spellCheck={false}
          value={text}
          onChange={({ target }) => setText(target.value.replace(/\n/g, ending))}
          onScroll={({ currentTarget }) => gutter.current?.scrollTo({ top: currentTarget.scrollTop })}
        />
      </div>
      <div role="status" className="yaml-problem">
        {problem && (
          <Notice tone="fail" title="The canvas shows the last version that could be read">
            {problem}
          </Notice>
        )}
      </div>
    </>
  )
}

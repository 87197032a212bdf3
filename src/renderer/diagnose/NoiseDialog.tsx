import './NoiseDialog.css'
import { ArrowLeft } from 'lucide-react'
import { useState } from 'react'
import type { NoiseEntry } from '../../shared/api/captures'
import type { HopRequest, HopResponse } from '../../shared/trace/types'
import { call } from '../engine'
import { useCall } from '../state/use-call'
import { Button } from '../ui/Button'
import { CodeBlock } from '../ui/CodeBlock'
import { Dialog } from '../ui/Dialog'
import { TextField } from '../ui/fields'
import { LoadingState, Notice } from '../ui/states'
import { showError } from '../ui/toast'
import { openDialog } from './store'

export function NoiseDialog({ id }: { id: string }) {
  const [search, setSearch] = useState({ query: '', inContent: false })
  const [shown, show] = useState<NoiseEntry>()
  const { result, error } = useCall('captures.searchNoise', { id, ...search })
  if (shown) return <HiddenRequest id={id} file={shown.file} entry={shown.entry} onBack={() => show(undefined)} />

  return (
    <Dialog
      size="wide"
      title="Hidden requests"
      description="These carry nothing of OAuth, so they are left out of the drawing."
      onClose={() => openDialog()}
    >
      <form
        className="noise-search"
        onSubmit={(event) => {
          event.preventDefault()
          setSearch({ ...search, inContent: true })
        }}
      >
        <TextField
          hideLabel
          type="search"
          label="Search the hidden requests"
          placeholder="URL, method or status"
          value={search.query}
          onChange={(query) => setSearch({ query, inContent: false })}
        />
        <Button type="submit" disabled={!search.query.trim()}>
          Search headers and bodies too
        </Button>
      </form>
      {error && <Notice>{error}</Notice>}
      {!result && !error && <LoadingState label="Searching…" />}
      {result && (
        <div className="noise-list">
          <p className="muted" role="status">
            {result.more ? `The first ${result.entries.length} matches` : `${result.entries.length} found`}
            {search.inContent && ', headers and bodies included'}
          </p>
          <ul className="plain-list">
            {result.entries.map((entry) => (
              <li key={`${entry.file}-${entry.entry}`}>
                <button type="button" onClick={() => show(entry)}>
                  <span className="muted">#{entry.entry}</span>
                  <span className="mono">{entry.method}</span>
                  <span className="mono truncate">{entry.url}</span>
                  <span className="muted">{entry.purpose}</span>
                  <span className="mono">{entry.status || 'failed'}</span>
                </button>
              </li>
            ))}
          </ul>
        </div>
      )}
    </Dialog>
  )
}

function HiddenRequest({ onBack, ...place }: { id: string; file: number; entry: number; onBack(): void }) {
  const { result: hop, error } = useCall('captures.readNoise', place)
  const keep = () => call('captures.keepNoise', place).then(() => openDialog(), showError)
  return (
    <Dialog
      size="wide"
      title={`Entry ${place.entry}`}
      onClose={() => openDialog()}
      actions={
        <>
          <Button icon={ArrowLeft} onClick={onBack}>
            Back to the list
          </Button>
          <span className="spacer" />
          <Button variant="primary" disabled={!hop} onClick={keep}>
            Add to the trace
          </Button>
        </>
      }
    >
      {error && <Notice tone="fail">{error}</Notice>}
      {!hop && !error && <LoadingState label="Reading it again from the file…" />}
      {hop && (
        <CodeBlock label="the request">{asText(`${hop.request.method} ${hop.request.url}`, hop.request)}</CodeBlock>
      )}
      {hop?.response && <CodeBlock label="the response">{asText(`${hop.response.status}`, hop.response)}</CodeBlock>}
      {hop?.error && <Notice tone="warn">{hop.error.message}</Notice>}
    </Dialog>
  )
}

function asText(start: string, { headers, body }: HopRequest | HopResponse): string {
  return [start, ...headers.map((header) => header.join(': ')), ...(body ? ['', body] : [])].join('\n')
}

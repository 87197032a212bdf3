import type { ReactNode } from 'react'
import { create } from 'zustand'
import type { Step } from '../../shared/analysis/model'
import type { Header } from '../../shared/http/headers'
import { CodeBlock } from '../ui/CodeBlock'
import { Segmented } from '../ui/Tabs'
import { redirectFields, requestFields } from './hop-parts'
import { Answer } from './OverviewTab'
import { Fields, Section, Value } from './parts'

const FORMS = [
  { value: 'parsed', label: 'Parsed' },
  { value: 'raw', label: 'Raw' },
] as const

/** The choice holds from hop to hop. */
const useForm = create<'parsed' | 'raw'>(() => 'parsed')

export function RequestTab({ step }: { step: Step }) {
  const { method, url, httpVersion = 'HTTP/1.1', headers, body } = step.hop.request
  const fields = requestFields(step)
  return (
    <Message
      name="request"
      headline={method}
      startLine={`${method} ${url} ${httpVersion}`}
      headers={headers}
      body={body}
    >
      <Fields title="Query" kind="parameter" fields={fields.query} />
      {fields.body ? <Fields title="Body" kind="parameter" fields={fields.body} /> : <Body text={body} />}
      <Section title="URL">
        <p>
          <Value value={url} />
        </p>
      </Section>
    </Message>
  )
}

export function ResponseTab({ step }: { step: Step }) {
  const { request, response } = step.hop
  if (!response)
    return step.hop.error || step.hop.pending || step.hop.unobserved ? (
      <Answer step={step} />
    ) : (
      <p className="muted">There is no response.</p>
    )
  const status = `${response.status} ${response.statusText ?? ''}`.trim()
  return (
    <Message
      name="response"
      headline={status}
      startLine={`${request.httpVersion ?? 'HTTP/1.1'} ${status}`}
      {...response}
    >
      {step.challenges.map(({ scheme, params }, place) => (
        <Fields key={String(place)} title={`${scheme} challenge`} kind="parameter" fields={Object.entries(params)} />
      ))}
      <Fields
        title="Links"
        kind="parameter"
        fields={step.links.flatMap(({ rels, target }) => rels.map((rel): [string, string] => [rel, target]))}
      />
      <Fields title="Redirect" kind="parameter" fields={redirectFields(step)} />
      {step.json ? (
        <Fields title="Body" kind="parameter" fields={Object.entries(step.json)} now={step.time} />
      ) : (
        <Body text={response.body} />
      )}
      {response.body === undefined && <p className="muted">The body is not text, or was not captured.</p>}
      {response.truncated && <p className="muted">Only the start of the body was kept.</p>}
    </Message>
  )
}

interface MessageProps {
  name: string
  headline: string
  startLine: string
  headers: Header[]
  body?: string
  children: ReactNode
}

function Message({ name, headline, startLine, headers, body, children }: MessageProps) {
  const form = useForm()
  const raw = [startLine, ...headers.map((header) => header.join(': ')), ...(body ? ['', body] : [])].join('\n')
  return (
    <>
      <div className="row">
        <strong className="mono truncate spacer">{headline}</strong>
        <Segmented label="Form" options={FORMS} value={form} onChange={(chosen) => useForm.setState(chosen, true)} />
      </div>
      {form === 'raw' ? (
        <CodeBlock label={`the raw ${name}`}>{raw}</CodeBlock>
      ) : (
        <>
          {children}
          <Fields title="Headers" kind="header" fields={headers} />
        </>
      )}
    </>
  )
}

function Body({ text }: { text?: string }) {
  if (!text) return null
  return (
    <Section title="Body">
      <CodeBlock label="the body">{text}</CodeBlock>
    </Section>
  )
}

import type { ReactNode } from 'react'
import type { LessonStep } from '../../shared/learn/lesson'
import type { LitField } from '../../shared/learn/locate'
import { Button } from '../ui/Button'
import { Text } from '../ui/Text'
import { VerdictMark } from '../ui/VerdictMark'
import { Markdown } from './Markdown'

const LONGEST_VALUE = 110

interface StepCardProps {
  step: LessonStep
  /** The question is open, so the hop and the explanation are not shown yet. */
  asking: boolean
  prediction?: string
  onPredict(option: string): void
  field?: LitField
  pager: ReactNode
}

export function StepCard({ step, asking, prediction, onPredict, field, pager }: StepCardProps) {
  const { title, text, ask } = step
  return (
    <section className="step-card" aria-label="Lesson step">
      <header>
        <h2>{asking ? 'What will happen?' : title}</h2>
        {pager}
      </header>
      <div className="step-text" aria-live="polite">
        <Markdown>{asking && ask ? ask.question : text}</Markdown>
      </div>
      <div className="step-side">
        {asking &&
          ask?.options.map((option) => (
            <Button key={option} className="step-option" onClick={() => onPredict(option)}>
              <span>
                <Text>{option}</Text>
              </span>
            </Button>
          ))}
        {!asking && ask && <Answer answer={ask.answer} prediction={prediction} />}
        {!asking && field && <FieldCallout {...field} />}
      </div>
    </section>
  )
}

function Answer({ answer, prediction }: { answer: string; prediction?: string }) {
  const missed = prediction !== undefined && prediction !== answer
  return (
    <p className="step-answer" data-tone={missed ? 'warn' : 'pass'}>
      <VerdictMark verdict={missed ? 'warn' : 'pass'} />
      <span>
        <strong>{prediction === undefined ? 'Answer: ' : missed ? 'Not quite: ' : 'Right: '}</strong>
        <Text>{answer}</Text>
      </span>
    </p>
  )
}

export function FieldCallout({ name, value, where }: LitField) {
  return (
    <dl className="field-callout">
      <dt>
        {where}: <code>{name}</code>
      </dt>
      <dd className="mono">{value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE / 2)}…` : value}</dd>
    </dl>
  )
}

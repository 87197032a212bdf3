import type { Step } from '../../shared/analysis/model'
import { explainTerm, type TermKind } from '../../shared/glossary/explain-term'
import { Text } from '../ui/Text'
import { HOP_PURPOSES } from './hop-purposes'
import { Section } from './parts'
import { Citation } from './Term'

export function ExplainTab({ step }: { step: Step }) {
  const { text, spec } = HOP_PURPOSES[step.kind]
  const challenged = step.challenges.flatMap(({ params }) => Object.keys(params))
  return (
    <>
      <p>
        <Text>{text}</Text> {spec && <Citation spec={spec} />}
      </p>
      <Glossary title="The error" kind="error" names={step.oauthError ? [step.oauthError.code] : []} />
      <Glossary title="What was sent" kind="parameter" names={[...step.params.keys()]} />
      <Glossary title="What came back" kind="parameter" names={[...challenged, ...Object.keys(step.json ?? {})]} />
    </>
  )
}

function Glossary({ title, kind, names }: { title: string; kind: TermKind; names: string[] }) {
  const entries = [...new Set(names)].flatMap((name) => {
    const explanation = explainTerm(kind, name)
    return explanation ? { name, ...explanation } : []
  })
  if (entries.length === 0) return null
  return (
    <Section title={title}>
      <dl className="glossary">
        {entries.map(({ name, text, spec }) => (
          <div key={name}>
            <dt className="mono">{name}</dt>
            <dd>
              <Text>{text}</Text> <Citation spec={spec} />
            </dd>
          </div>
        ))}
      </dl>
    </Section>
  )
}

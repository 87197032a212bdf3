import glossary from '../../../resources/glossary.json' with { type: 'json' }

export type TermKind = keyof typeof glossary

export interface Explanation {
  text: string
  spec: string
}

// Members of a JSON body may be parameters or, as in an introspection response, claims.
const ALSO_TRY: Partial<Record<TermKind, TermKind>> = { parameter: 'claim', claim: 'parameter' }

export function explainTerm(kind: TermKind, name: string): Explanation | undefined {
  const other = ALSO_TRY[kind]
  return lookUp(glossary[kind], name) ?? (other && lookUp(glossary[other], name))
}

function lookUp(terms: Record<string, Explanation>, name: string): Explanation | undefined {
  const key = name.toLowerCase()
  return Object.hasOwn(terms, key) ? terms[key] : undefined
}

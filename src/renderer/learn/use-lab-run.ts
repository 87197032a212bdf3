import { useEffect, useState } from 'react'
import type { Analysis } from '../../shared/analysis/types'
import type { Routes } from '../../shared/api'
import type { InputOf } from '../../shared/api/route'
import { messageOf } from '../../shared/errors'
import { call } from '../engine'
import { closeTrace, receiveTrace, useTrace } from '../state/traces'

type RunRoute = 'learn.run' | 'learn.attack' | 'learn.exercise'

export interface LabRun {
  id?: string
  /** Once the run has ended. */
  analysis?: Analysis
  error?: string
}

/** Runs it in the lab now, and again when the input changes. */
export function useLabRun<Name extends RunRoute>(route: Name, input: InputOf<Routes[Name]>): LabRun {
  const inputText = JSON.stringify(input)
  const [started, setStarted] = useState<{ inputText: string; id?: string; error?: string }>()
  useEffect(() => {
    const starting = call<RunRoute>(route, JSON.parse(inputText))
    let wanted = true
    starting.then(
      (open) => {
        receiveTrace(open)
        if (wanted) setStarted({ inputText, id: open.id })
      },
      (error) => wanted && setStarted({ inputText, error: messageOf(error) }),
    )
    return () => {
      wanted = false
      starting.then(
        ({ id }) => closeTrace(id),
        () => undefined,
      )
    }
  }, [route, inputText])

  const { id, error } = started?.inputText === inputText ? started : { id: undefined, error: undefined }
  const { open, analysis } = useTrace(id) ?? {}
  return { id, error: error ?? open?.problem, analysis: open?.state === 'done' ? analysis : undefined }
}

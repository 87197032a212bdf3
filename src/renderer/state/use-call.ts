import { useCallback, useEffect, useState } from 'react'
import type { RouteName, Routes } from '../../shared/api'
import type { InputOf, OutputOf } from '../../shared/api/route'
import { messageOf } from '../../shared/errors'
import { call } from '../engine'

/** Calls a route now, and again when the input changes. The last result stays until the next one comes. */
export function useCall<Name extends RouteName>(name: Name, input: InputOf<Routes[Name]>) {
  const [answer, setAnswer] = useState<{ result?: OutputOf<Routes[Name]>; error?: string }>({})
  const [round, setRound] = useState(0)
  const inputText = JSON.stringify(input)
  useEffect(() => {
    let wanted = true
    call(name, JSON.parse(inputText)).then(
      (result) => wanted && setAnswer({ result }),
      (error) => wanted && setAnswer({ error: messageOf(error) }),
    )
    return () => {
      wanted = false
    }
  }, [name, inputText, round])
  return { ...answer, reload: useCallback(() => setRound((last) => last + 1), []) }
}

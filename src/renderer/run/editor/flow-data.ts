import { useMemo } from 'react'
import { isJsonObject, type JsonObject } from '../../../shared/json'
import { showError } from '../../ui/toast'
import { setFlowText, useRun } from '../run-store'
import { type Path, readData, withValue } from './flow-text'

/** Undefined while the text is not a YAML mapping. */
export function useFlowData(): JsonObject | undefined {
  const text = useRun(({ flow }) => flow.text)
  return useMemo(() => readData(text), [text])
}

export function valueAt(data: unknown, path: Path): unknown {
  return path.reduce(
    (holder, key) => (isJsonObject(holder) || Array.isArray(holder) ? Reflect.get(holder, key) : undefined),
    data,
  )
}

export function setFlowValue(path: Path, value: unknown): void {
  try {
    setFlowText(withValue(useRun.getState().flow.text, path, value))
  } catch (error) {
    showError(error)
  }
}

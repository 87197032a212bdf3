import { parseYamlFile } from '../files/yaml'
import { flowProblems } from './flow-problems'
import { FLOW_VERSION, type Flow, flowSchema } from './schema'

/** Leaves `${NAME}` as it is, so that reading a flow touches no secret. */
export function parseFlow(text: string, name: string): Flow {
  return parseYamlFile(text, name, {
    noun: 'flow',
    version: FLOW_VERSION,
    schema: flowSchema,
    problemsOf: flowProblems,
  })
}

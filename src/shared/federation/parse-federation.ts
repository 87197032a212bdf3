import { parseYamlFile } from '../files/yaml'
import { problemsOf } from './problems'
import { FEDERATION_VERSION, type Federation, federationSchema } from './schema'

/** Throws an InputError that names the file, the line and the field. */
export function parseFederation(text: string, name: string): Federation {
  return parseYamlFile(text, name, {
    noun: 'federation',
    version: FEDERATION_VERSION,
    schema: federationSchema,
    problemsOf,
  })
}

import { expect, test } from 'vitest'
import { z } from 'zod'
import { decodeText } from '../../../src/shared/files/text'
import { parseYamlFile } from '../../../src/shared/files/yaml'

const schema = z.strictObject({
  version: z.literal(1).optional(),
  note: z.string().optional(),
  clients: z.array(z.strictObject({ id: z.string(), port: z.int().optional() })).optional(),
})
const parse = (text) => parseYamlFile(text, 'f.yaml', { noun: 'sample', version: 1, schema })

test.each(['00123', '12345678901234567890123', '1.0', 'true', '1e3'])(
  '%s stays as typed where text is wanted',
  (id) => {
    expect(parse(`clients:\n  - id: ${id}\n    port: 80`).clients).toEqual([{ id, port: 80 }])
  },
)

test('an unquoted variable between braces is told what it lacks', () => {
  expect(() => parse(`note: a\nclients: [{ id: $\{ID} }]`)).toThrow(/line 2: .*needs double quotes/)
})

test('a field with nothing after it counts as left out', () => {
  expect(parse('note:\nclients:\n')).toEqual({})
})

test.each([
  [
    'clients:\n  - id: a\n    prot: 1',
    'f.yaml, line 3: clients[0].prot: there is no such field. The fields here are id, port',
  ],
  ['clients:\n  - id: a\n  - port: 1', 'f.yaml, line 3: clients[1].id: this field is required'],
  ['note: a\nclients:\n  - id: a\n    port: soon', 'f.yaml, line 4: clients[0].port: expected number'],
  ['note: a\nnote: b', 'f.yaml, line 2: this is not valid YAML'],
  ['version: 2\nwhatever: 1', 'written by a newer Hopscope'],
  ['', 'it is empty'],
])('%j is refused with its cause', (text, message) => {
  expect(() => parse(text)).toThrow(message)
})

test('text reads the same in each Unicode encoding', () => {
  const text = 'note: café'
  const forms = [text, `\ufeff${text}`].flatMap((each) => [
    Buffer.from(each),
    Buffer.from(each, 'utf16le'),
    Buffer.from(each, 'utf16le').swap16(),
  ])
  expect(forms.map((bytes) => decodeText(bytes, 'f'))).toEqual(Array(6).fill(text))
})

test('a legacy code page is refused by line, not guessed', () => {
  expect(() => decodeText(Buffer.from('a: 1\nnote: café', 'latin1'), 'f')).toThrow('f, line 2: this is not UTF-8')
})

test('lines that end in a bare carriage return are read as lines', () => {
  expect(parse(decodeText(Buffer.from('# mine\rnote: a\rversion: 1\r'), 'f'))).toEqual({ note: 'a', version: 1 })
})

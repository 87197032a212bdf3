import { useState } from 'react'
import { messageOf } from '../../shared/errors'
import { toKeycloakRealms } from '../../shared/federation/keycloak/realms'
import type { Federation } from '../../shared/federation/schema'
import { Button } from '../ui/Button'
import { Dialog } from '../ui/Dialog'
import { TextField } from '../ui/fields'
import { Notice } from '../ui/states'
import { Text } from '../ui/Text'
import { exportRealms } from './files'
import { useDesign } from './store'

function tryExport(
  federation: Federation,
  baseUrl: string,
): ReturnType<typeof toKeycloakRealms> & { problem?: string } {
  try {
    return toKeycloakRealms(federation, { baseUrl })
  } catch (error) {
    return { files: [], unsupported: [], problem: messageOf(error) }
  }
}

export function KeycloakExport({ onClose }: { onClose(): void }) {
  const federation = useDesign((design) => design.federation)
  const [baseUrl, setBaseUrl] = useState('http://127.0.0.1:8080')
  const { files, unsupported, problem } = tryExport(federation, baseUrl)
  const download = () => {
    exportRealms([...files, { name: 'not-expressed.md', text: unsupported.map((line) => `- ${line}\n`).join('') }])
    onClose()
  }
  return (
    <Dialog
      title="Export Keycloak realms"
      description="A zip of realm files, to import into one Keycloak."
      onClose={onClose}
      actions={
        <Button variant="primary" disabled={files.length === 0} onClick={download}>
          Download
        </Button>
      }
    >
      <TextField
        mono
        label="Keycloak’s address"
        hint="The realms find each other there."
        error={problem}
        value={baseUrl}
        onChange={setBaseUrl}
      />
      {unsupported.length > 0 && (
        <Notice tone="warn" title="What Keycloak cannot express">
          <ul className="stack plain-list">
            {unsupported.map((line) => (
              <li key={line}>
                <Text>{line}</Text>
              </li>
            ))}
          </ul>
        </Notice>
      )}
    </Dialog>
  )
}

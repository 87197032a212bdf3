import { expect, test } from 'vitest'
import { API, accessToken, call, discovery, findingsIn, linked, metadata, use } from './kit'

const RENAMED = 'https://api.b.example/'
const asking = (resource) => use(accessToken({ aud: resource }), {}, { resource })

async function verdictsAfterRenaming(resource, check) {
  const findings = await findingsIn([linked(), metadata(), asking(API), linked(RENAMED), asking(resource)])
  return findings.filter((finding) => finding.check === check).map(({ verdict }) => verdict)
}

test.each(['resource-as-advertised', 'token-audience'])('%s goes by the name of the time', async (check) => {
  expect(await verdictsAfterRenaming(RENAMED, check)).toEqual(['pass', 'pass'])
  expect(await verdictsAfterRenaming(API, check)).toEqual(['pass', 'fail'])
})

test('a token for another audience is said to be sent to the URL called', async () => {
  const token = accessToken({ aud: 'https://else.example' })
  const findings = await findingsIn([discovery(), call(token, {}, {}, `${API}/7?size=2`)])
  expect(findings.find(({ check }) => check === 'token-audience').message).toContain(
    `is sent to \`${API}/7\`, which calls itself \`${API}\`.`,
  )
})

import { GRANT_TYPE, TOKEN_TYPE } from '../../../../../src/shared/oauth'
import { AS, basic, CLIENT_KEY, denied, fails, KEY, OTHER_KEY, PARTNER, PARTNER_API, refusal } from '../../scene'

const badClient = { response: refusal('invalid_client', undefined, 401) }

export default [
  fails('the subject token was minted under the inside host name', ['http://keycloak:8080', AS], (s) => {
    s.serverMetadata()
    const { access_token } = s.machineToken(
      {},
      {
        endpoint: 'http://keycloak:8080/token',
        issue: { access_token: s.accessToken({ iss: 'http://keycloak:8080' }) },
      },
    )
    s.cause()
    s.exchange(access_token, {}, { response: refusal('invalid_request') })
    s.cause()
  }),
  fails('the subject token keeps its scheme', ['Bearer'], (s) => {
    s.exchange(`Bearer ${s.login().access_token}`, {}, { response: refusal('invalid_request') })
    s.cause()
  }),
  fails('an opaque token is declared as a JWT', [TOKEN_TYPE.jwt], (s) => {
    s.exchange(s.home().access_token, { subject_token_type: TOKEN_TYPE.jwt }, { response: refusal('invalid_request') })
    s.cause()
  }),
  fails('an exchange with no scope gives a token with none', ['scope', 'read'], (s) => {
    const { access_token } = s.exchange(
      s.login().access_token,
      {},
      { issue: { access_token: s.accessToken({ aud: PARTNER_API, scope: undefined }) } },
    )
    s.cause()
    s.call(access_token, denied('insufficient_scope', 'scope="read"'), PARTNER_API)
  }),
  fails('resource and audience change places in an ID-JAG request', [PARTNER_API, PARTNER], (s) => {
    s.askForGrant(
      s.home().id_token,
      undefined,
      { audience: PARTNER_API, resource: PARTNER },
      { response: refusal('invalid_target') },
    )
    s.cause()
  }),
  fails('the grant names the token endpoint, not the issuer', [`${PARTNER}/token`], (s) => {
    const grant = s.askForGrant(s.home().id_token, s.grant({ aud: `${PARTNER}/token` }), {
      audience: `${PARTNER}/token`,
    })
    s.cause()
    s.present(grant, refusal('invalid_grant'))
  }),
  fails('the home secret goes to the partner', ['app'], (s) => {
    s.present(s.askForGrant(s.home().id_token), badClient.response, {}, { headers: basic('app', 'Zk4vQ1x8Lm2Tw9Rb') })
    s.cause()
  }),
  fails("the subject's address changes case", ['Ada@acme.example', 'ada@acme.example'], (s) => {
    const { id_token } = s.home()
    s.present(s.askForGrant(id_token, s.grant({ sub: 'ada@acme.example' })))
    const grant = s.askForGrant(id_token, s.grant({ sub: 'Ada@acme.example' }))
    s.cause()
    s.present(grant, refusal('invalid_grant'))
  }),
  fails('the assertion has no kid and the issuer has two keys', ['kid'], (s) => {
    const grant = s.askForGrant(s.home().id_token, s.grant({}, { kid: undefined }))
    s.cause()
    s.keys([OTHER_KEY, KEY])
    s.present(grant, refusal('invalid_grant'))
  }),
  fails('the assertion lasts a day', ['exp'], (s) => {
    s.present(
      s.jwt({ iss: 'svc', sub: 'svc', aud: `${PARTNER}/token`, exp: Math.floor(s.now) + 86_400 }, {}, CLIENT_KEY),
      refusal('invalid_grant'),
    )
    s.cause()
  }),
  fails('on behalf of, without saying so', ['requested_token_use'], (s) => {
    const { access_token } = s.login(
      { access_token: s.accessToken({ aud: 'api://middle-tier' }) },
      { resource: undefined },
    )
    s.token(
      { grant_type: GRANT_TYPE.jwtBearer, assertion: access_token, scope: 'files.read' },
      { headers: basic('middle-tier', 'Hq7nV3c5Xs1Yd8Ke'), response: refusal('invalid_request') },
    )
    s.cause()
  }),
]

import { API, AS, denied, fails, refusal } from '../../scene'

export default [
  fails('the resource at the token endpoint differs from the sign-in', [API, 'https://api.acme.example/'], (s) => {
    s.discover()
    s.redeem(s.signIn(), { resource: 'https://api.acme.example/' }, { response: refusal('invalid_target') })
    s.cause()
  }),
  fails('the client sends the origin where the path was advertised', ['https://api.acme.example', API], (s) => {
    s.discover()
    const signIn = s.authorize({ resource: 'https://api.acme.example' })
    s.cause()
    s.callback(signIn)
    s.call(
      s.redeem(signIn, {}, { issue: { access_token: s.accessToken({ aud: 'https://api.acme.example' }) } })
        .access_token,
      denied(),
    )
  }),
  fails(
    'the server lower-cases the audience',
    ['https://api.acme.example/Tenants/A', 'https://api.acme.example/tenants/a'],
    (s) => {
      const resource = 'https://api.acme.example/Tenants/A'
      const tokens = s.machineToken(
        { resource },
        { issue: { access_token: s.accessToken({ aud: resource.toLowerCase() }) } },
      )
      s.cause()
      s.call(tokens.access_token, denied(), `${resource}/items`)
    },
  ),
  fails('with no audience the server issues an opaque token', ['resource', API], (s) => {
    s.discover()
    const signIn = s.authorize({ resource: undefined })
    s.cause()
    s.callback(signIn)
    const tokens = s.redeem(signIn, {}, { issue: { access_token: s.random() } })
    s.cause()
    s.call(tokens.access_token, denied())
  }),
  fails("a token for one tenant's path is used at another's", ['/t/red', '/t/blue'], (s) => {
    const resource = 'https://api.acme.example/t/red'
    const { access_token } = s.machineToken({ resource }, { issue: { access_token: s.accessToken({ aud: resource }) } })
    s.call(access_token, undefined, `${resource}/items`)
    s.call(access_token, denied(), 'https://api.acme.example/t/blue/items')
    s.cause()
  }),
  fails('the step-up is answered by a refresh, again and again', ['write'], (s) => {
    s.discover()
    const signIn = s.authorize()
    s.cause()
    const tokens = s.redeem(signIn, {}, { issue: { refresh_token: s.random() } })
    s.call(tokens.access_token, denied('insufficient_scope', 'scope="write"'))
    const next = s.refresh(tokens.refresh_token)
    s.cause()
    s.call(next.access_token, denied('insufficient_scope', 'scope="write"'))
  }),
  fails("a resource's nonce is sent to the authorization server", ['nonce', 'api-nonce-1'], (s) => {
    const { access_token, refresh_token } = s.boundToken({ refresh_token: s.random() })
    s.callWithProof(access_token, { json: {}, headers: { 'dpop-nonce': 'api-nonce-1' } })
    for (const _ of [1, 2]) {
      s.refresh(
        refresh_token,
        {},
        {
          headers: { dpop: s.proof('POST', `${AS}/token`, { nonce: 'api-nonce-1' }) },
          response: { ...refusal('use_dpop_nonce'), headers: { 'dpop-nonce': 'as-nonce-1' } },
        },
      )
      s.cause()
    }
  }),
  fails('a fast clock dates the proof in the future', ['iat', 'Date'], (s) => {
    s.drift = 420
    s.redeem(
      s.signIn(),
      {},
      { headers: { dpop: s.proof('POST', `${AS}/token`) }, response: refusal('invalid_dpop_proof') },
    )
    s.cause()
  }),
]

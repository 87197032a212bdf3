import { z } from 'zod'
import { CLIENT_AUTH_METHODS } from '../oauth'

export const FLOW_VERSION = 1

const text = z.string().min(1)
const textMap = z.record(z.string(), z.coerce.string())
const oneOrMore = z.union([text, z.array(text).min(1)])

const request = z.strictObject({
  url: text,
  method: text.optional(),
  headers: textMap.optional(),
  body: z.string().optional(),
})

const client = z.strictObject({
  /** An https URL here is a client ID metadata document. */
  id: text,
  secret: text.optional(),
  auth: z.enum(CLIENT_AUTH_METHODS).optional(),
  /** A path, or the PEM or JWK itself. The same goes for `certificate` and `tls.ca`. */
  privateKey: text.optional(),
  keyId: text.optional(),
  certificate: text.optional(),
  assertionAudience: z.enum(['issuer', 'token_endpoint']).optional(),
})

const server = z.strictObject({
  omitResource: z.boolean().optional(),
  authorizationParams: textMap.optional(),
  tokenParams: textMap.optional(),
  headers: textMap.optional(),
  /** By their metadata names, such as `token_endpoint`. */
  endpoints: textMap.optional(),
  redirectPort: z.int().min(1).max(65535).optional(),
  par: z.boolean().optional(),
})

const exchange = {
  audience: text.optional(),
  requestedTokenType: text.optional(),
  exchangeScope: text.optional(),
}

const home = z.strictObject({
  issuer: text,
  scope: text.optional(),
  resource: text.optional(),
  subjectToken: text.optional(),
  subjectTokenType: text.optional(),
  actorToken: text.optional(),
  actorTokenType: text.optional(),
  /** The home server is the client: ask it for the API's token, and it redeems the grant itself. */
  brokered: z.boolean().optional(),
  ...exchange,
})

export const flowSchema = z.strictObject({
  version: z.literal(FLOW_VERSION).default(FLOW_VERSION),
  title: text.optional(),
  request,
  /** Further requests, made in order after `request` with the tokens held so far. */
  requests: z.array(request).optional(),
  grant: z
    .enum(['authorization_code', 'client_credentials', 'refresh_token', 'device_code', 'jwt_bearer', 'implicit'])
    .optional(),
  refreshToken: text.optional(),
  assertion: text.optional(),
  scope: text.optional(),
  resource: oneOrMore.optional(),
  issuer: text.optional(),
  home: home.optional(),
  /** Domains crossed between home and the resource's, in order. */
  via: z
    .array(z.strictObject({ issuer: text, scope: text.optional(), resource: text.optional(), ...exchange }))
    .optional(),
  clients: z.record(z.string(), client).optional(),
  servers: z.record(z.string(), server).optional(),
  login: z.enum(['browser', 'record', 'auto']).optional(),
  /** What `auto` types into a sign-in form. */
  user: z.strictObject({ username: text, password: text.optional() }).optional(),
  dpop: z.boolean().optional(),
  strict: z.boolean().optional(),
  audienceMappings: z.record(z.string(), z.array(text)).optional(),
  scopeMappings: z.record(z.string(), z.array(text)).optional(),
  singleUseGrants: z.boolean().optional(),
  allowHosts: z.array(text).optional(),
  proxy: text.optional(),
  tls: z.strictObject({ ca: text.optional(), certificate: text.optional(), privateKey: text.optional() }).optional(),
  timeout: z.number().positive().optional(),
})

export type Flow = z.infer<typeof flowSchema>

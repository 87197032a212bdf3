import { asString, isJsonObject, type JsonObject } from '../json'

const DEMAND = /unauthori[sz]ed|unauthenticated|authenticat\w+ (is )?required|(missing|no) (bearer |access )?token/i

/** The body is a JSON-RPC error that asks the caller to authenticate, as some MCP servers send in place of a 401. */
export function rpcDemandsToken(json: JsonObject | undefined): boolean {
  return json?.jsonrpc !== undefined && isJsonObject(json.error) && DEMAND.test(asString(json.error.message) ?? '')
}

import type { Step } from '../../analysis/model'
import { challengeParam as paramOf } from '../../analysis/read-step'
import { linkTargets } from '../../http/link'
import { statusOf } from './traffic'

export function challengeParam(step: Step | undefined, name: string): string | undefined {
  return step && paramOf(step, name)
}

/** The links of Distributed OAuth, whose rules apply only where a refusal has one of them. */
export function distributedLinks(step: Step): { resourceUris: string[]; metadataUrls: string[] } | undefined {
  if ((statusOf(step) ?? 0) < 400) return undefined
  const resourceUris = linkTargets(step.links, 'resource_uri')
  const metadataUrls = linkTargets(step.links, 'oauth_server_metadata_uri')
  return resourceUris.length + metadataUrls.length > 0 ? { resourceUris, metadataUrls } : undefined
}

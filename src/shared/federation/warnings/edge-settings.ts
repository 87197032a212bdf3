import { listed } from '../refusal'
import { defineWarning } from './define-warning'

export const severalAudiences = defineWarning({
  id: 'several-audiences',
  title: 'A grant has several audiences',
  spec: 'RFC 10092 §2.3.3',
  why: 'Each server named in `aud` can spend the grant at the others, as can the client, past the rules of their own edges.',
  fix: 'Remove `extraAudiences`, and let the client ask for one grant per server.',
  find: ({ federation }) =>
    federation.trusts
      .filter(({ extraAudiences }) => extraAudiences.length > 0)
      .map((trust) => ({
        message: `Grants from \`${trust.from}\` for \`${trust.to}\` also name ${listed(trust.extraAudiences)}.`,
        edges: [trust],
      })),
})

export const refreshAcrossBoundary = defineWarning({
  id: 'refresh-across-boundary',
  title: 'Refresh tokens cross a boundary',
  spec: 'RFC 10092 §5.4',
  why: 'A refresh token keeps working after the user has logged out, or been removed, at home.',
  fix: 'Turn `refreshTokens` off. When a token expires, the client gets a new grant.',
  find: ({ federation }) =>
    federation.trusts
      .filter(({ refreshTokens }) => refreshTokens)
      .map((trust) => ({
        message: `\`${trust.to}\` issues refresh tokens for \`${trust.from}\`’s grants.`,
        edges: [trust],
      })),
})

export const outsideCannotReachLab = defineWarning({
  id: 'outside-cannot-reach-lab',
  title: 'An outside server cannot reach the lab',
  spec: 'RFC 10092 §2.1',
  why: 'The receiver needs the issuer’s keys to verify a grant, and the lab’s names resolve only inside Hopscope.',
  fix: 'Export the lab server’s JWKS and give it to the outside server by hand, with the lab server’s issuer.',
  find: ({ federation, policy }) =>
    federation.trusts
      .filter(({ from, to }) => policy.domain(to)?.server.external && !policy.domain(from)?.server.external)
      .map((trust) => ({
        message: `\`${trust.to}\` is a real server. It cannot fetch the keys of \`${trust.from}\`, which runs only on this machine, and will refuse its grants until it is given them.`,
        edges: [trust],
      })),
})

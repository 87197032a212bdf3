import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js'
import type { Identity } from '../identity'
import type { Policy } from '../policy'
import type { Federation, Trust } from '../schema'

/** Keycloak maps no subjects and copies no claims as it redeems a grant, so each arrival is an account made in advance. */
export interface Account {
  /** Unique across realms, and the `sub` of its tokens. */
  id: string
  domain: string
  /** The designed subject, made unique within the realm. */
  username: string
  identity: Identity
  /** The ids of the domains that it may get a grant for. */
  crossesTo: string[]
  /** The account in another domain whose grants stand for this one. */
  linkedTo?: Account
}

// No federation can list this id, so policy applies only the user's own limits to it.
const ANY_CLIENT = '*'

export function planAccounts(federation: Federation, policy: Policy): Account[] {
  const taken = new Map<string, number>()
  const usernameAt = (domain: string, subject: string) => {
    const name = subject.toLowerCase()
    const count = (taken.get(`${domain} ${name}`) ?? 0) + 1
    taken.set(`${domain} ${name}`, count)
    return count === 1 ? name : `${name}+${count}`
  }
  // A domain's own users keep their names, whoever arrives as the same subject.
  const ownNames = new Map(
    federation.domains.flatMap(({ id, users }) => users.map((user) => [user, usernameAt(id, user.id)])),
  )

  return federation.domains.flatMap((domain) =>
    domain.users.flatMap((user) => {
      const home = policy.signIn({ domain: domain.id, client: ANY_CLIENT, user: user.id })
      if (!home.allowed) return []
      const accountAt = (at: string, identity: Identity, linkedTo?: Account): Account => {
        const id = uuidOf(`${domain.id} ${user.id} ${at}`)
        const username = linkedTo ? usernameAt(at, identity.subject) : (ownNames.get(user) ?? user.id)
        return { id, domain: at, username, identity, crossesTo: [], linkedTo }
      }
      // A map's iterator also visits what is added on the way, so this follows the shortest route into each domain.
      const reached = new Map([[domain.id, accountAt(domain.id, home.token)]])
      for (const account of reached.values()) {
        for (const trust of federation.trusts.filter(({ from, to }) => from === account.domain && !reached.has(to))) {
          const arrived = cross(policy, trust, account.identity)
          if (!arrived) continue
          account.crossesTo.push(trust.to)
          reached.set(trust.to, accountAt(trust.to, arrived, account))
        }
      }
      return [...reached.values()]
    }),
  )
}

function cross(policy: Policy, { from, to, clients, actingClient }: Trust, identity: Identity): Identity | undefined {
  const client = clients?.[0] ?? ANY_CLIENT
  const brokered = actingClient === 'authorization-server'
  const exchanged = policy.exchange({ from, to, client, brokered, subject: { ...identity, client } })
  const redeemed = exchanged.allowed ? policy.redeem({ from, to, client, grant: exchanged.grant }) : exchanged
  return redeemed.allowed ? redeemed.token : undefined
}

/** The same for each export, so that the files can be compared. */
function uuidOf(name: string): string {
  return bytesToHex(sha256(utf8ToBytes(name))).replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5')
}

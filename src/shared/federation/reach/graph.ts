import type { Directory } from '../directory'
import type { Trust } from '../schema'

/** The shortest chain of trust from one domain to each that it leads to, itself included. No policy is applied. */
export function shortestChains(
  directory: Directory,
  from: string,
  usable: (trust: Trust) => boolean = () => true,
): Map<string, string[]> {
  const chains = new Map([[from, [from]]])
  for (const [domain, chain] of chains) {
    for (const trust of directory.trustsFrom(domain)) {
      if (!chains.has(trust.to) && usable(trust)) chains.set(trust.to, [...chain, trust.to])
    }
  }
  return chains
}

export function edgesAlong(path: string[]): { from: string; to: string }[] {
  return path.slice(1).map((to, index) => ({ from: path[index] ?? to, to }))
}

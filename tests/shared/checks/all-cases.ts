import { cases as chaining } from './cases/chaining'
import { cases as discovery } from './cases/discovery'
import { cases as signIn } from './cases/sign-in'
import { cases as tokenRequests } from './cases/token-requests'
import { cases as tokenUse } from './cases/token-use'

export const CASES = { ...discovery, ...signIn, ...tokenRequests, ...chaining, ...tokenUse }

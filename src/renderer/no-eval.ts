import { config } from 'zod'

// The page's security policy forbids eval, and zod probes for it when the first schema is built.
config({ jitless: true })

import { build, install } from './setup.js'

install()
build()
await import('../out/main/cli.js')

import { z } from 'zod'

// How a lab server behaves on the wire. None of this changes who may reach what.

const addressClass = z.enum(['public', 'private', 'loopback']).default('public')

export const serverOptions = {
  /** The class of address that this host plays for the address policy. */
  addressClass,
}

export const apiOptions = {
  addressClass,
}

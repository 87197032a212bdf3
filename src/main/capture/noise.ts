import type { DocumentPlace } from './bytes/read-ranges'
import type { IndexPage } from './select/entry-index'

/** For each HAR in an import: the index of its entries, and which of them are in the trace. */
export type NoiseIndex = { name: string; place: DocumentPlace; pages: IndexPage[]; kept: Set<number> }[]

export interface Vendor {
  name: string
  /** Where its administrators can read why a request was refused. */
  log: string
  /** The first entry that matches wins. */
  errors: [pattern: RegExp, title: string, meaning: string, fix: string][]
}

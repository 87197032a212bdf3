/** How long a probe may wait for a grant or a token to expire. */
export const DEFAULT_WAIT_SECONDS = 10
export const LONGEST_WAIT_SECONDS = 7200

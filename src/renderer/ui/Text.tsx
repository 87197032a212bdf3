/** A message in which `backticked` values are drawn as code. Nothing in it is ever read as markup. */
export function Text({ children }: { children: string }) {
  return children
    .split(/`([^`]*)`/)
    .map((piece, place) => (place % 2 ? <code key={String(place)}>{piece}</code> : piece))
}

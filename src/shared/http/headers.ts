/** Headers keep their order, case and repeats, because each of these can be the evidence. */
export type Header = [name: string, value: string]

export function headerValues(headers: readonly Header[] | undefined, name: string): string[] {
  const wanted = name.toLowerCase()
  return (headers ?? []).filter(([key]) => key.toLowerCase() === wanted).map(([, value]) => value)
}

export function headerValue(headers: readonly Header[] | undefined, name: string): string | undefined {
  const wanted = name.toLowerCase()
  return headers?.find(([key]) => key.toLowerCase() === wanted)?.[1]
}

/** The `Content-Type` in lower case, without its parameters. */
export function mediaType(headers: readonly Header[] | undefined): string | undefined {
  return headerValue(headers, 'content-type')?.split(';')[0]?.trim().toLowerCase()
}

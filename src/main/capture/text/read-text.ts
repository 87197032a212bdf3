import { stripVTControlCharacters } from 'node:util'
import type { Capture } from '../capture'
import { curl } from './curl'
import { loneBody, loneToken } from './lone-token'
import { rawHttp } from './raw-http'
import { redirectUrl } from './redirect-url'

/** The first that recognises the text reads it. */
const FORMATS = [loneToken, loneBody, curl, rawHttp, redirectUrl]

export function readText(text: string, name: string): Capture | undefined {
  const plain = tidy(text)
  for (const format of FORMATS) {
    const pasted = format.read(plain)
    if (pasted) return { ...pasted, file: { name, format: format.name, entries: pasted.hops.length } }
  }
  return undefined
}

/** Undoes what terminals, chat programs and word processors do to text on its way here. */
function tidy(text: string): string {
  const straight = /^\s*curl [^'"]*$/.test(text) ? text.replace(/[‘’]/g, "'").replace(/[“”]/g, '"') : text
  return stripVTControlCharacters(straight)
    .replace(/\r+\n?/g, '\n')
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/\u00a0/g, ' ')
    .replace(/^ {0,3}(```|~~~)\w*[ \t]*$/gm, '')
}

import { mkdir, readdir, readFile, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { z } from 'zod'
import type { UnsavedDesign } from '../../shared/api/design'
import { parseJsonObject } from '../../shared/json'
import { fileError, writeFileAtomically } from '../platform/files'
import { dataFolder } from '../platform/paths'

// One file for each design being edited, so that two windows never write the same one.

const UNSAVED_VERSION = 1

const stored = z.object({
  version: z.literal(UNSAVED_VERSION),
  id: z.uuid(),
  name: z.string(),
  text: z.string(),
  changedAt: z.number(),
})

const folder = () => join(dataFolder(), 'designs')

export async function keepUnsaved(design: Omit<UnsavedDesign, 'changedAt'>): Promise<void> {
  await mkdir(folder(), { recursive: true, mode: 0o700 }).catch((error) => {
    throw fileError('write', folder(), error)
  })
  const record: z.infer<typeof stored> = { version: UNSAVED_VERSION, ...design, changedAt: Date.now() }
  await writeFileAtomically(join(folder(), `${design.id}.json`), JSON.stringify(record), 0o600)
}

export function forgetUnsaved(id: string): Promise<void> {
  return rm(join(folder(), `${id}.json`), { force: true })
}

/** Newest first. A file that is damaged, or from a newer Hopscope, is left alone. */
export async function listUnsaved(): Promise<UnsavedDesign[]> {
  const names = await readdir(folder()).catch(() => [])
  const texts = await Promise.all(
    names
      .filter((name) => name.endsWith('.json'))
      .map((name) => readFile(join(folder(), name), 'utf8').catch(() => '')),
  )
  return texts
    .flatMap((text) => stored.safeParse(parseJsonObject(text)).data ?? [])
    .sort((a, b) => b.changedAt - a.changedAt)
}

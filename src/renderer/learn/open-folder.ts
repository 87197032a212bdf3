import { InputError } from '../../shared/errors'
import { decodeText } from '../../shared/files/text'
import { LESSON_FOLDER_FILE, readLessons } from '../../shared/learn/read-lessons'
import { begin, useLearn } from './store'

const LIMIT_MB = 5

/** Reads every lesson in the folder, and starts it if there is just one. */
export async function openLessonFolder(chosen: File[]): Promise<void> {
  const files = chosen.filter(({ name }) => LESSON_FOLDER_FILE.test(name) && !name.startsWith('.'))
  if (files.reduce((sum, { size }) => sum + size, 0) > LIMIT_MB * 2 ** 20) {
    throw new InputError(`That folder holds over ${LIMIT_MB} MB of Markdown and YAML. Choose the lesson’s own folder.`)
  }
  const texts = new Map<string, string>()
  for (const file of files) {
    texts.set(file.webkitRelativePath, decodeText(new Uint8Array(await file.arrayBuffer()), file.webkitRelativePath))
  }
  const ownLessons = readLessons(texts).map((lesson, place) => ({ ...lesson, id: `${lesson.id}-${place + 1}` }))
  useLearn.setState({ ownLessons })
  const [lesson, ...others] = ownLessons
  if (lesson && others.length === 0) begin({ kind: 'lesson', lesson })
}

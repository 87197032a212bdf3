import { dialog, safeStorage, shell } from 'electron'
import { webLink } from '../platform/open-link'
import type { Desktop } from '../server/services'
import type { Vault } from '../store/secrets'

export const desktop: Desktop = {
  openLink: async (url) => shell.openExternal(webLink(url)),
  chooseFiles: async () => (await dialog.showOpenDialog({ properties: ['openFile', 'multiSelections'] })).filePaths,
}

export async function systemVault(): Promise<Vault | undefined> {
  // With no key ring, Linux falls back on a fixed key, which protects nothing.
  const fixedKey = process.platform === 'linux' && safeStorage.getSelectedStorageBackend() === 'basic_text'
  if (fixedKey || !(await safeStorage.isAsyncEncryptionAvailable())) return undefined
  return {
    encrypt: (text) => safeStorage.encryptStringAsync(text),
    decrypt: async (sealed) => (await safeStorage.decryptStringAsync(sealed)).result,
  }
}

import { create } from 'zustand'

export const THEMES = ['system', 'light', 'dark'] as const
export type Theme = (typeof THEMES)[number]

const COOKIE = 'hopscope-theme'
const A_YEAR = 31_536_000

export const useTheme = create<Theme>(() => 'system')

export function setTheme(theme: Theme): void {
  useTheme.setState(theme, true)
  document.documentElement.dataset.theme = theme
  // biome-ignore lint/suspicious/noDocumentCookie: only a cookie outlives the port, which is new at each launch
  document.cookie = `${COOKIE}=${theme}; max-age=${A_YEAR}; samesite=strict`
}

export function restoreTheme(): void {
  setTheme(THEMES.find((theme) => document.cookie.split('; ').includes(`${COOKIE}=${theme}`)) ?? 'system')
}

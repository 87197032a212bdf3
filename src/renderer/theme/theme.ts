import { create } from 'zustand'

export const THEMES = ['system', 'light', 'dark'] as const
export type Theme = (typeof THEMES)[number]

const STORAGE_KEY = 'hopscope.theme'

export const useTheme = create<Theme>(() => 'system')

export function setTheme(theme: Theme): void {
  useTheme.setState(theme, true)
  document.documentElement.dataset.theme = theme
  localStorage.setItem(STORAGE_KEY, theme)
}

export function restoreTheme(): void {
  setTheme(THEMES.find((theme) => theme === localStorage.getItem(STORAGE_KEY)) ?? 'system')
}

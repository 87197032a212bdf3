import { create } from 'zustand'
import type { Routes } from '../../shared/api'
import type { OutputOf } from '../../shared/api/route'

/** Empty until the engine has answered. */
export const useAppInfo = create<Partial<OutputOf<Routes['app.info']>>>(() => ({}))

import { GraduationCap, History, type LucideIcon, Network, Play, Stethoscope } from 'lucide-react'
import { type ComponentType, lazy } from 'react'
import { RunView } from '../run/RunView'
import type { AreaId } from '../state/navigation'

export const AREAS: { id: AreaId; title: string; icon: LucideIcon; View: ComponentType }[] = [
  { id: 'run', title: 'Run', icon: Play, View: RunView },
  {
    id: 'diagnose',
    title: 'Diagnose',
    icon: Stethoscope,
    View: lazy(async () => ({ default: (await import('../diagnose/DiagnoseView')).DiagnoseView })),
  },
  {
    id: 'design',
    title: 'Design',
    icon: Network,
    View: lazy(async () => ({ default: (await import('../design/DesignView')).DesignView })),
  },
  {
    id: 'learn',
    title: 'Learn',
    icon: GraduationCap,
    View: lazy(async () => ({ default: (await import('../learn/LearnView')).LearnView })),
  },
  {
    id: 'history',
    title: 'History',
    icon: History,
    View: lazy(async () => ({ default: (await import('../history/HistoryView')).HistoryView })),
  },
]

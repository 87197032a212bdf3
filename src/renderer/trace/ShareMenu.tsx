import { Braces, ClipboardList, FileText, Globe, Image, type LucideIcon, Save, Spline, Workflow } from 'lucide-react'
import { EXPORT_FORMAT_IDS, EXPORT_FORMATS, type ExportFormat } from '../../shared/export/formats'
import { useCommands } from '../state/commands'
import { useTrace } from '../state/traces'
import { Menu, MenuCheckbox, MenuHeading, MenuItem, MenuSeparator } from '../ui/Menu'
import { copyForTicket, saveExport, savePng, useMaskPersonal } from './share'

const ICONS: Record<ExportFormat, LucideIcon> = {
  html: Globe,
  md: FileText,
  har: Braces,
  svg: Spline,
  mmd: Workflow,
  hopscope: Save,
}

/** Disabled until there is a trace with hops. Every item is in the command palette too. */
export function ShareMenu({ id }: { id?: string }) {
  const personal = useMaskPersonal()
  const ready = (useTrace(id)?.open.trace.hops.length ?? 0) > 0 ? id : undefined
  const files = ready === undefined ? [] : filesOf(ready)
  const copy = () => ready && copyForTicket(ready)
  useCommands([
    ...files.map(({ extension, label, save }) => ({
      id: `share.${extension}`,
      title: `Save as: ${label}`,
      group: 'Share',
      run: save,
    })),
    ...(ready ? [{ id: 'share.ticket', title: 'Copy for a ticket', group: 'Share', run: copy }] : []),
  ])
  return (
    <Menu label="Share" disabled={!ready}>
      <MenuItem icon={ClipboardList} onSelect={copy}>
        Copy for a ticket
      </MenuItem>
      <MenuHeading>Save, with secrets masked</MenuHeading>
      {files.map(({ extension, label, icon, save }) => (
        <MenuItem key={extension} icon={icon} onSelect={save}>
          {label} <span className="muted mono">.{extension}</span>
        </MenuItem>
      ))}
      <MenuSeparator />
      <MenuCheckbox checked={personal} onChange={(checked) => useMaskPersonal.setState(checked, true)}>
        Mask personal claims too
      </MenuCheckbox>
    </Menu>
  )
}

function filesOf(id: string) {
  return EXPORT_FORMAT_IDS.flatMap((format) => {
    const file = {
      extension: format,
      label: EXPORT_FORMATS[format].label,
      icon: ICONS[format],
      save: () => saveExport(id, format),
    }
    return format === 'svg'
      ? [file, { extension: 'png', label: 'PNG picture', icon: Image, save: () => savePng(id) }]
      : [file]
  })
}

import { Check, FlaskConical, FolderOpen, Server, Settings2, Square, SquareCheck, Zap } from 'lucide-react'
import type { FaultSummary, ScenarioSummary } from '../../shared/api/runs'
import { useCommands } from '../state/commands'
import { chooseFiles } from '../state/files'
import { Button } from '../ui/Button'
import { SearchPopover } from '../ui/SearchPopover'
import { chooseOwnFlow, chooseScenario, useRun } from './run-store'

export function TargetPicker({ scenarios }: { scenarios: ScenarioSummary[] }) {
  const { target, scenario, flow } = useRun()
  const labItems = scenarios.map(({ id, title, description }) => ({
    id: `scenario.${id}`,
    title,
    hint: description,
    group: 'Lab scenarios',
    after: target === 'lab' && id === scenario && <Check aria-label="Chosen" />,
    onSelect: () => chooseScenario(id),
  }))
  const group = 'Your own servers'
  const ownItems = [
    {
      id: 'own',
      title: 'Your own API',
      hint: 'Give its URL; the rest is discovered.',
      group,
      before: <Server aria-hidden />,
      onSelect: chooseOwnFlow,
    },
    { id: 'open-flow', title: 'Open a flow file…', group, before: <FolderOpen aria-hidden />, onSelect: chooseFiles },
  ]
  useCommands(labItems.map(({ id, title, group, onSelect }) => ({ id, title, group, run: onSelect })))

  const labName = scenarios.find(({ id }) => id === scenario)?.title ?? scenario
  const name = target === 'lab' ? labName : flow.handle ? flow.name : 'Your own API'
  return (
    <SearchPopover
      className="target-picker"
      icon={target === 'lab' ? FlaskConical : Server}
      aria-label={`What to run: ${name}`}
      searchLabel="Find a scenario"
      items={[...ownItems, ...labItems]}
    >
      {name}
    </SearchPopover>
  )
}

/** A fault fits only some scenarios. Turning on one that does not fit goes to a scenario that it does. */
export function FaultPicker({ faults, scenarios }: { faults: FaultSummary[]; scenarios: ScenarioSummary[] }) {
  const { scenario, faults: on } = useRun()
  const fits = (fault: FaultSummary) => fault.scenario === scenario || fault.alsoFits?.includes(scenario) === true
  const itemOf = (fault: FaultSummary) => {
    const { id, title, description, group, scenario: home } = fault
    return {
      id,
      title,
      hint: description,
      group: fits(fault) ? group : `Switches to: ${scenarios.find((other) => other.id === home)?.title ?? home}`,
      before: on.includes(id) ? <SquareCheck className="fault-on" aria-label="On" /> : <Square aria-hidden />,
      onSelect() {
        if (!fits(fault)) chooseScenario(home, [id])
        else useRun.setState({ faults: on.includes(id) ? on.filter((other) => other !== id) : [...on, id] })
      },
    }
  }
  const hereFirst = faults.toSorted((a, b) => Number(fits(b)) - Number(fits(a)))
  const clear = {
    id: 'none',
    title: 'Turn every fault off',
    group: on.length > 0 ? `${on.length} on` : 'None is on',
    onSelect: () => useRun.setState({ faults: [] }),
  }
  return (
    <SearchPopover
      icon={Zap}
      variant={on.length > 0 ? 'danger' : 'plain'}
      searchLabel="Find a fault"
      staysOpen
      items={[clear, ...hereFirst.map(itemOf)]}
    >
      {on.length > 0 ? `Faults · ${on.length} on` : 'Faults'}
    </SearchPopover>
  )
}

export function SetUpButton({ hasTrace }: { hasTrace: boolean }) {
  const { editing } = useRun()
  return (
    <Button icon={Settings2} aria-pressed={editing || !hasTrace} onClick={() => useRun.setState({ editing: !editing })}>
      Set up
    </Button>
  )
}

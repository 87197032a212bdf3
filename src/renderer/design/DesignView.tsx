import './DesignView.css'
import { useOpenedFiles } from '../state/files'
import { Button } from '../ui/Button'
import { Notice } from '../ui/states'
import { AnswersPanel } from './answers/AnswersPanel'
import { Canvas } from './canvas/Canvas'
import { DesignStart } from './DesignStart'
import { DesignToolbar } from './DesignToolbar'
import { openFile } from './files'
import { ReviewHosts } from './ReviewHosts'
import { RouteRun } from './RouteRun'
import { SidePanel } from './SidePanel'
import { useDesign } from './store'
import { useAnswers } from './use-reach'
import { YamlEditor } from './YamlEditor'

export function DesignView() {
  const { view, lastRun } = useDesign()
  useOpenedFiles('federation', ([file]) => file && openFile(file))
  return (
    <>
      <DesignToolbar />
      {view === 'run' && lastRun ? <RouteRun {...lastRun} /> : <Workbench />}
      <ReviewHosts />
    </>
  )
}

function Workbench() {
  const { id, view, federation, problem } = useDesign()
  const answers = useAnswers(federation)
  if (view === 'canvas' && federation.domains.length === 0 && !problem) return <DesignStart />
  return (
    <div className="design" data-view={view}>
      {federation.domains.length > 0 && <Canvas key={id} answers={answers} />}
      <AnswersPanel answers={answers} />
      <aside className="design-side" aria-label={view === 'yaml' ? 'The file' : 'Details'}>
        {view === 'yaml' && <YamlEditor />}
        {view !== 'yaml' && !problem && <SidePanel key={id} answers={answers} />}
        {view !== 'yaml' && problem && (
          <Notice
            tone="fail"
            title="The file has an error"
            actions={<Button onClick={() => useDesign.setState({ view: 'yaml' })}>Show the YAML</Button>}
          >
            {problem}
          </Notice>
        )}
      </aside>
    </div>
  )
}

import './no-eval'
import './theme/theme.css'
import { warnBeforeLosingFlow } from './run/run-store'
import { connectToEngine } from './shell/connect'
import { Shell } from './shell/Shell'
import { restoreTheme } from './theme/theme'
import { mount } from './ui/mount'

restoreTheme()
warnBeforeLosingFlow()
void connectToEngine()
mount(<Shell />)

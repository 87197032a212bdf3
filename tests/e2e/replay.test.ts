import { readFileSync } from 'node:fs'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { captureFailure, SECRET } from '../main/replay/failure'
import { openApp, seriousAxeFindings } from './app'
import { button, card, diagnosis, downloaded, inspector, openFile, press } from './screen'

let app
let page
beforeAll(async () => {
  app = await openApp()
  page = app.page
})
afterEach(() => expect(app.problems).toEqual([]))
afterAll(() => app.close())

const details = () => page.getByRole('complementary', { name: 'Details' }).innerText()
const dialog = () => page.getByRole('dialog')

test('a lab run is edited and fails, one click fixes it, and the original is kept', async () => {
  await press(page, 'Run')
  await expect.poll(details).toContain('The flow succeeded')
  await card(page, 'Exchange').click()
  await button(inspector(page), 'Edit and resend').click()
  await dialog().getByLabel('Value of resource').fill('https://as.b.example/')
  expect(await seriousAxeFindings(page)).toEqual([])
  await page.keyboard.press('Enter')

  await button(diagnosis(page), 'Resend with the fix').click()
  await expect.poll(details).toContain('The flow succeeded')
  await button(page, 'Show the original').click()
  await expect.poll(() => diagnosis(page).innerText()).toContain('https://as.b.example/')
})

test('a masked capture is replayed with its fix, once the hosts are confirmed and the secret is given', async () => {
  const { file, server } = await captureFailure({ masked: true })
  await openFile(page, 'ticket.hopscope', readFileSync(file))
  await button(page.getByRole('banner'), 'Replay').waitFor()
  await button(diagnosis(page), 'Resend with the fix').click()
  await dialog()
    .getByLabel(/client secret/)
    .fill(SECRET)
  expect(await button(dialog(), 'Replay').isDisabled()).toBe(true)
  for (const host of await dialog().getByRole('checkbox').all()) await host.check()
  expect(await seriousAxeFindings(page)).toEqual([])
  const saved = await downloaded(page, () => button(dialog(), 'Save the flow file').click())
  expect(String(saved.bytes)).toContain('secret: ${REPLAY_')
  expect(server.issued.size).toBe(0)

  await button(dialog(), 'Replay').click()
  await expect.poll(details).toContain('The flow succeeded')
  expect(server.issued.size).toBe(1)
})

import fc from 'fast-check'
import { expect, test } from 'vitest'
import { chooseForm, readPage, submit } from '../../../src/main/client/sign-in/forms'
import { escapeMarkup } from '../../../src/shared/markup'

const PAGE = 'https://as.example/login'

test('a hidden value and a password reach the server unchanged', () => {
  fc.assert(
    fc.property(fc.string(), fc.string({ unit: 'grapheme' }), (csrf, password) => {
      const html = `<form method=post><input type=hidden name=csrf value="${escapeMarkup(csrf)}"><input type=password name=pw>`
      const { body } = submit(readPage(html, PAGE).forms[0], { password })
      expect(Object.fromEntries(new URLSearchParams(body))).toEqual({ csrf, pw: password })
    }),
  )
})

test('any page gives a request with a valid URL, or none', () => {
  const piece = fc.constantFrom(
    '<form',
    '</form>',
    '<input',
    '<button',
    '<select',
    '<option',
    '>',
    ' action=',
    ' method=post',
    ' name=',
    '"',
    '//[',
    'x',
    'javascript:',
  )
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 30 }), (html) => {
      const form = chooseForm(readPage(html, PAGE).forms)
      expect(URL.canParse(form ? submit(form, {}).url : PAGE)).toBe(true)
    }),
  )
})

import { Lexer, type MarkedToken, type Token } from 'marked'
import { createElement, Fragment, type ReactNode } from 'react'

const TAGS: Record<string, string> = {
  paragraph: 'p',
  strong: 'strong',
  em: 'em',
  list_item: 'li',
  blockquote: 'blockquote',
}

/** Paragraphs, lists, emphasis and code. HTML, images and links stay text, since a lesson may be a stranger's. */
export function Markdown({ children }: { children: string }) {
  return drawAll(Fragment, Lexer.lex(children))
}

function drawAll(tag: string | typeof Fragment, tokens: Token[]): ReactNode {
  return createElement(tag, null, ...(tokens as MarkedToken[]).map(draw))
}

function draw(token: MarkedToken): ReactNode {
  if (token.type === 'codespan' || token.type === 'code') return <code>{token.text}</code>
  if (token.type === 'list') return drawAll(token.ordered ? 'ol' : 'ul', token.items)
  if (token.type === 'escape') return token.text
  const tag = token.type === 'text' ? Fragment : TAGS[token.type]
  return tag && 'tokens' in token && token.tokens ? drawAll(tag, token.tokens) : token.raw
}

import { escapeMarkup } from '../../../shared/markup'

// oidc-provider's own pages load web fonts. These load nothing.

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
main { max-width: 22rem; margin: 12vh auto; padding: 0 1rem }
h1 { font-size: 1.4rem; margin: 0.2rem 0 1rem }
label { display: block; margin: 0.8rem 0 }
input, button { box-sizing: border-box; width: 100%; padding: 0.55rem 0.7rem; font: inherit; border-radius: 6px }
input { border: 1px solid GrayText }
button { margin-top: 0.8rem; border: 0; background: #3b47db; color: white; font-weight: 600; cursor: pointer }
[role="alert"] { padding-left: 0.7rem; border-left: 4px solid #d1293d }
p, h1 { overflow-wrap: anywhere }`

/** `content` is markup; the rest is text. */
export function page(issuer: string, title: string, content: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)}</title>
<style>${STYLE}</style>
</head>
<body><main>
<small>Hopscope lab · ${escapeMarkup(issuer)}</small>
<h1>${escapeMarkup(title)}</h1>
${content}
</main></body>
</html>`
}

export function alert(text: unknown): string {
  return text ? `<p role="alert">${escapeMarkup(String(text))}</p>` : ''
}

export function withButton(form: string, label: string): string {
  return form.replace('</form>', `<button type="submit">${label}</button></form>`)
}

export function signInForm({ action, client, oneTimeCode }: { action: string; client: unknown; oneTimeCode?: string }) {
  const secondFactor = `<label>One-time code (the lab fills it in)
<input name="otp" autocomplete="one-time-code" value="${oneTimeCode}"></label>`
  return `<p>to continue to <strong>${escapeMarkup(String(client))}</strong></p>
<form method="post" action="${escapeMarkup(action)}">
<label>User name <input type="text" name="username" autocomplete="username" required autofocus></label>
<label>Password <input type="password" name="password" autocomplete="current-password" required></label>
${oneTimeCode ? secondFactor : ''}
<button type="submit">Sign in</button>
</form>`
}

// The client alone loads in a third of the time that the whole package takes.
declare module 'undici/lib/dispatcher/client.js' {
  export { Client as default } from 'undici'
}

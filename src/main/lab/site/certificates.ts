import 'reflect-metadata'
import { KeyObject, type webcrypto } from 'node:crypto'
import { isIP } from 'node:net'
import * as x509 from '@peculiar/x509'
import type { FederationApi } from '../../../shared/federation/schema'
import type { TlsIdentity } from '../../net/dial'

export type CertificateKind = NonNullable<FederationApi['certificate']>

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' }
const DAY = 86_400_000
const MOST_CACHED = 500

export function generateKeyPair(): Promise<CryptoKeyPair> {
  return crypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify'])
}

export function toKeyObject(key: CryptoKey): KeyObject {
  return KeyObject.from(key as webcrypto.CryptoKey)
}

export function toPem(privateKey: CryptoKey): string {
  return toKeyObject(privateKey).export({ type: 'pkcs8', format: 'pem' }).toString()
}

function validity(expired = false) {
  const days = (count: number) => new Date(Date.now() + count * DAY)
  return expired ? { notBefore: days(-93), notAfter: days(-3) } : { notBefore: days(-1), notAfter: days(365) }
}

async function createAuthority() {
  const keys = await generateKeyPair()
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    name: 'CN=Hopscope lab CA',
    keys,
    signingAlgorithm: ALGORITHM,
    ...validity(),
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign | x509.KeyUsageFlags.cRLSign, true),
      await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
    ],
  })
  return { keys, certificate }
}

// One CA for the life of the thread. Its key is never written anywhere.
const authority = createAuthority()
const serverCertificates = new Map<string, Promise<TlsIdentity>>()

export async function authorityPem(): Promise<string> {
  return (await authority).certificate.toString('pem')
}

interface Leaf {
  name: string
  keys: CryptoKeyPair
  extensions: x509.Extension[]
  selfSigned: boolean
  expired?: boolean
}

async function certify({ name, keys, extensions, selfSigned, expired }: Leaf): Promise<string> {
  const ca = await authority
  const subject = [{ CN: [name.slice(0, 64)] }]
  const signer = selfSigned ? keys : ca.keys
  const certificate = await x509.X509CertificateGenerator.create({
    subject,
    issuer: selfSigned ? subject : ca.certificate.subjectName,
    publicKey: keys.publicKey,
    signingKey: signer.privateKey,
    signingAlgorithm: ALGORITHM,
    ...validity(expired),
    extensions: [...extensions, await x509.AuthorityKeyIdentifierExtension.create(signer.publicKey)],
  })
  return certificate.toString('pem')
}

async function createServerCertificate(hostname: string, kind: CertificateKind): Promise<TlsIdentity> {
  const name = kind === 'wrong-host' ? 'default.hosting.example' : hostname.replace(/^\[|\]$/g, '')
  const keys = await generateKeyPair()
  const extensions = [
    new x509.SubjectAlternativeNameExtension([{ type: isIP(name) ? 'ip' : 'dns', value: name }]),
    new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
  ]
  const leaf = { name, keys, extensions, selfSigned: kind === 'self-signed', expired: kind === 'expired' }
  return { certificate: await certify(leaf), privateKey: toPem(keys.privateKey) }
}

export function serverCertificate(hostname: string, kind: CertificateKind): Promise<TlsIdentity> {
  if (serverCertificates.size > MOST_CACHED) serverCertificates.clear()
  const key = `${kind} ${hostname}`
  const certificate = serverCertificates.get(key) ?? createServerCertificate(hostname, kind)
  serverCertificates.set(key, certificate)
  return certificate
}

export function clientCertificate(name: string, keys: CryptoKeyPair, selfSigned: boolean): Promise<string> {
  const extensions = [new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.clientAuth])]
  return certify({ name, keys, extensions, selfSigned })
}

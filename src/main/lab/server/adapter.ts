import type { Adapter, AdapterPayload } from 'oidc-provider'
import { ExpiringMap } from '../site/expiring-map'

/** oidc-provider's storage for one kind of record, in memory. */
export class MemoryAdapter implements Adapter {
  protected readonly records = new ExpiringMap<AdapterPayload>()

  async upsert(id: string, payload: AdapterPayload, expiresIn?: number) {
    this.records.set(id, payload, expiresIn)
  }

  async find(id: string) {
    return this.records.get(id)
  }

  async findByUid(uid: string) {
    return this.records.find((record) => record.uid === uid)
  }

  async findByUserCode(userCode: string) {
    return this.records.find((record) => record.userCode === userCode)
  }

  async consume(id: string) {
    const record = this.records.get(id)
    if (record) record.consumed = Math.floor(Date.now() / 1000)
  }

  async destroy(id: string) {
    this.records.delete(id)
  }

  /** Tokens are not kept here, and a consent is revoked as a whole. */
  async revokeByGrantId() {}
}

/** oidc-provider has no setting for the life of a pushed request. */
export class PushedRequestAdapter extends MemoryAdapter {
  constructor(
    private readonly lifetime: number | undefined,
    private readonly enforced: boolean,
  ) {
    super()
  }

  override async upsert(id: string, payload: AdapterPayload, expiresIn?: number) {
    this.records.set(id, payload, (this.enforced ? this.lifetime : undefined) ?? expiresIn)
  }

  override async consume(id: string) {
    if (this.enforced) await super.consume(id)
  }
}

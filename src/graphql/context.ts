import type DataLoader from 'dataloader';
import type { Caller } from '../auth/tokens.js';
import type { Page } from '../db/paging.js';
import type { Document } from '../db/tables/documents.js';
import type { User } from '../db/tables/users.js';
import type { Exchange } from '../http/exchange.js';
import type { Services } from '../services.js';

/** What one operation knows. */
export class OperationScope {
  /** Set by the guard before any field that needs a login, and by a login for the fields below it. */
  caller: Caller | undefined;
  /** By the arguments that their fields share. */
  readonly documentLoaders = new Map<
    string,
    { pages: DataLoader<string, Page<Document>>; counts: DataLoader<string, number> }
  >();

  get actor(): User {
    if (!this.caller) throw new Error('A public field asked who is calling');
    return this.caller.user;
  }
}

export interface ServerContext {
  services: Services;
  exchange: Exchange;
}

export interface Context extends ServerContext {
  scope: OperationScope;
}

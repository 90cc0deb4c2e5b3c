import type { ReactNode } from 'react';
import { type MessageId, rich, t } from '../i18n/messages';
import { formatList } from '../ui/format';
import { LongName } from '../ui/LongName';
import type { EventType, ListedEvent } from './operations';

type Details = ListedEvent['details'];

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const fieldsOf = (value: unknown): Details => (typeof value === 'object' ? { ...value } : {});

const fieldNames: Record<string, MessageId> = {
  description: 'event.field.description',
  tags: 'event.field.tags',
  metadata: 'event.field.metadata',
  modifiedAt: 'event.field.modifiedAt',
  ssoId: 'event.field.ssoId',
  firstName: 'event.field.firstName',
  lastName: 'event.field.lastName',
  email: 'event.field.email',
  role: 'event.field.role',
  password: 'event.field.password',
  storageQuota: 'event.field.storageQuota',
  avatar: 'event.field.avatar',
};

/** Who did what. With `isOwnHistory` the subject is "it". Only owners and admins get all of `details`. */
export function describe(event: ListedEvent, isOwnHistory: boolean): ReactNode {
  // A name is kept apart from our own words, so that it cannot pass for them or turn their direction.
  const named = (name: unknown) =>
    typeof name === 'string' ? (
      <bdi>
        <LongName name={name} compact={isOwnHistory} />
      </bdi>
    ) : undefined;
  const name = named(event.name) ?? t('event.something');
  const subject = isOwnHistory ? t('event.it') : rich('event.subject', { kind: event.subjectKind, name });
  const actor = actorOf(event, named(event.actorName));
  return sentences[event.type]({ actor, subject, name, isOwnHistory, details: event.details, named });
}

function actorOf({ credential, type }: ListedEvent, name: ReactNode): ReactNode {
  if (credential?.kind === 'TICKET') return t('event.ticketHolder');
  // Not everyone is told that it was a ticket.
  return name ?? (type === 'DOCUMENT_CREATED' || type === 'FOLDER_CREATED' ? t('event.someone') : 'Holdall');
}

interface Facts {
  actor: ReactNode;
  subject: ReactNode;
  name: ReactNode;
  isOwnHistory: boolean;
  details: Details;
  named(name: unknown): ReactNode;
}

function say(id: MessageId, facts: Facts, more?: Record<string, ReactNode>): ReactNode {
  const { actor, subject, name, isOwnHistory } = facts;
  return rich(id, { actor, subject, name, isOwnHistory, ...more });
}

const simply = (id: MessageId) => (facts: Facts) => say(id, facts);
const folderOf = ({ details, named }: Facts, key = 'folder') => named(fieldsOf(details[key]).name);

const sentences: Record<EventType, (facts: Facts) => ReactNode> = {
  DOCUMENT_CREATED(facts) {
    const [version, folder] = [Number(facts.details.version), folderOf(facts)];
    if (version > 1) return say('event.addedVersion', facts, { version });
    return say(folder ? 'event.addedTo' : 'event.added', facts, { folder });
  },
  DOCUMENT_UPDATED: (facts) =>
    listOf(facts.details.changed).includes('downloadUrl') ? say('event.revokedUrls', facts) : updated(facts),
  DOCUMENT_PROCESSED: simply('event.processed'),
  FOLDER_CREATED(facts) {
    const folder = folderOf(facts);
    return say(folder ? 'event.createdIn' : 'event.created', facts, { folder });
  },
  FOLDER_UPDATED: updated,
  ITEM_MOVED(facts) {
    const [former, folder] = [folderOf(facts, 'formerFolder'), folderOf(facts)];
    const unnamed = facts.details.folder === null ? 'event.movedToTop' : 'event.moved';
    return say(folder ? 'event.movedTo' : unnamed, facts, { former, hasFormer: Boolean(former), folder });
  },
  ITEM_TRASHED: simply('event.trashed'),
  ITEM_RESTORED: simply('event.restored'),
  ITEM_DELETED: (facts) =>
    facts.details.isLatest === false
      ? say('event.deletedVersion', facts, { version: Number(facts.details.version) })
      : say('event.deletedForGood', facts),
  ACCESS_CHANGED: accessChanged,
  USER_CREATED: simply('event.created'),
  USER_UPDATED(facts) {
    if (!listOf(facts.details.changed).includes('suspendedAt')) return updated(facts);
    return say(facts.details.isSuspended ? 'event.suspended' : 'event.unsuspended', facts);
  },
  USER_DELETED: (facts) => say(facts.details.heirId ? 'event.deletedWithHeir' : 'event.deleted', facts),
  GROUP_CREATED: simply('event.created'),
  GROUP_UPDATED(facts) {
    const [added, removed] = [listOf(facts.details.added).length, listOf(facts.details.removed).length];
    if (added + removed === 0) return updated(facts);
    const counts = [
      ...(added > 0 ? [t('event.membersAdded', { count: added })] : []),
      ...(removed > 0 ? [t('event.membersRemoved', { count: removed })] : []),
    ];
    return rich('event.withChanges', { sentence: updated(facts), changes: formatList(counts, 'and') });
  },
  GROUP_DELETED: simply('event.deleted'),
  API_TOKEN_CREATED: simply('event.created'),
  API_TOKEN_REVOKED: simply('event.revoked'),
  WEBHOOK_CREATED: simply('event.created'),
  WEBHOOK_DELETED: simply('event.deleted'),
};

function updated(facts: Facts): ReactNode {
  const others = listOf(facts.details.changed)
    .map(String)
    .filter((field) => field !== 'name')
    .map((field) => (fieldNames[field] ? t(fieldNames[field]) : field));
  const former = facts.named(facts.details.formerName);
  if (others.length === 0) return say(former ? 'event.renamed' : 'event.changed', facts, { former });
  const fields = formatList(others, 'and');
  return say(former ? 'event.renamedAndChanged' : 'event.changedFields', facts, { former, fields });
}

function accessChanged(facts: Facts): ReactNode {
  const { to, access } = facts.details;
  const { kind, name } = fieldsOf(to);
  if (kind === 'LINK') return say(access ? 'event.madeLink' : 'event.revokedLink', facts);
  if (kind === 'TICKET') return say(access ? 'event.madeTicket' : 'event.revokedTicket', facts);
  const grantee = facts.named(name);
  if (!grantee) return say('event.changedAccess', facts);
  const whom = { grantee, isGroup: kind === 'GROUP' };
  return typeof access === 'string'
    ? say('event.granted', facts, { ...whom, access })
    : say('event.stoppedSharing', facts, whom);
}

export function describeCredential({ credential }: ListedEvent): string | undefined {
  if (!credential) return undefined;
  return {
    LOGIN: t('credential.login'),
    API_TOKEN: t('credential.apiToken', { name: credential.name ?? '' }),
    OIDC: t('credential.provider'),
    TICKET: t('credential.ticket'),
  }[credential.kind];
}

import { type Actor, rootOf, type Ticket } from '../../access/actor.js';
import { type Problem, problems } from '../../common/errors/input-problems.js';
import type { JsonObject } from '../../common/json.js';
import { commonTypes } from '../../intake/allowed-types.js';
import type { FileRule } from '../../intake/file-rule.js';
import type { Document } from '../documents/tables.js';
import { labelsOf, type UploadInput, type UploadOptions } from './upload-input.js';

// What a scope or a ticket decides of an upload.

declare module '../../access/actor.js' {
  interface Ticket {
    ownerId: string;
    folderId: string | null;
    filesLeft: number;
    maxFileSize: number | null;
    allowedTypes: string[] | null;
    tags: string[];
    metadata: JsonObject;
    title: string | null;
    expiresAt: Date;
  }
}

export const maxTicketTypes = 100;

/** Whose access decides where an upload may go: for a ticket, its maker's. */
export function placerOf(actor: Actor): Actor {
  return actor.ticket ? { ...actor, ticket: undefined } : actor;
}

export function narrowed(
  rule: FileRule,
  ticket: Pick<Ticket, 'maxFileSize' | 'allowedTypes'> | undefined,
): FileRule {
  if (!ticket) return rule;
  const maxFileSize = Math.min(rule.maxFileSize, ticket.maxFileSize ?? Infinity);
  const [ours, theirs] = [rule.allowedTypes, ticket.allowedTypes];
  return ours && theirs
    ? { ...rule, maxFileSize, allowedTypes: commonTypes(theirs, ours), typeLists: [ours, theirs] }
    : { ...rule, maxFileSize, allowedTypes: ours ?? theirs ?? undefined };
}

export function optionsFor(
  actor: Actor,
  given: UploadOptions,
): { options: UploadOptions; problems: Problem[] } {
  const { ticket } = actor;
  if (!ticket) {
    const root = given.folderId == null ? rootOf(actor) : undefined;
    return { options: root ? { ...given, folderId: root.id } : given, problems: [] };
  }
  const { ownerId, folderId } = ticket;
  const chosen = (['ownerId', 'folderId'] as const).filter(
    (name) => given[name] != null && given[name] !== ticket[name],
  );
  return {
    options: { ...given, ownerId, folderId, ifExists: undefined, replaces: undefined },
    problems: chosen.map(problems.setByTicket),
  };
}

export function inputFor({ ticket }: Actor, given: UploadInput): UploadInput {
  return ticket ? { ...given, tags: ticket.tags, metadata: ticket.metadata } : given;
}

/** What the holder of a ticket has chosen of a file, and may not. */
export function checkChoices({ ticket }: Actor, input: Omit<UploadInput, 'file'>): Problem[] {
  if (!ticket) return [];
  const chosen = {
    folderPath: Boolean(input.folderPath),
    replaces: input.replaces != null,
    tags: Boolean(input.tags?.length),
    metadata: Object.keys(input.metadata ?? {}).length > 0,
  };
  return Object.entries(chosen).flatMap(([name, isChosen]) => (isChosen ? problems.setByTicket(name) : []));
}

/** `needed` is how many files must be stored for the call to store any. */
export function checkFilesLeft({ ticket }: Actor, needed: number): Problem[] {
  return ticket && ticket.filesLeft < needed ? [problems.ticketSpent('file', ticket.filesLeft)] : [];
}

/**
 * For a retry with a ticket, whose holder must not read what the owner has written since. `documents` has a place for
 * each of the inputs that was not refused.
 */
export function asSent(
  documents: (Document | undefined)[],
  inputs: UploadInput[],
  refusals: Problem[],
): (Document | undefined)[] {
  const refused = new Set(refusals.map(({ field }) => Number(field[1])));
  const stored = inputs.filter((_input, index) => !refused.has(index));
  return stored.map((input, index) => {
    const document = documents[index];
    const labels = labelsOf(input, input.file?.filename ?? '');
    return document && { ...document, ...labels, updatedAt: document.createdAt };
  });
}

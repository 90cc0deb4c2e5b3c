import {
  atIndex,
  checkLength,
  type Outcome,
  type Problem,
  problems,
} from '../../common/errors/input-problems.js';
import type { JsonObject } from '../../common/json.js';
import { msg } from '../../common/messages/message.js';
import type { Optional } from '../../common/optional.js';
import { cleanLine, isTypePattern } from '../../common/text.js';
import type { FileRule } from '../../intake/file-rule.js';
import { checkMetadata } from '../documents/metadata.js';
import { cleanTags } from '../documents/tags.js';
import { maxTicketTypes, narrowed } from '../uploads/restrictions.js';
import type { TicketRow } from './tables.js';

export const maxTicketSeconds = 365 * 86_400;
export const maxTicketFiles = 100_000;
export const maxTitleLength = 200;
const maxPatternLength = 255;

export interface TicketInput {
  folderId?: Optional<string>;
  ownerId?: Optional<string>;
  expiresIn: number;
  maxFiles: number;
  maxFileSize?: Optional<number>;
  allowedTypes?: Optional<string[]>;
  tags?: Optional<string[]>;
  metadata?: Optional<JsonObject>;
  title?: Optional<string>;
}

/** A ticket's terms, cleaned. `rule` is the server's. */
export function readTerms(
  input: TicketInput,
  rule: FileRule,
): Outcome<Omit<TicketRow, 'id' | 'ownerId' | 'folderId'>> {
  const { maxFiles, maxFileSize = null } = input;
  const title = cleanLine(input.title ?? '') || null;
  const tags = cleanTags(input.tags ?? []);
  const metadata = input.metadata ?? {};
  const allowedTypes = input.allowedTypes?.map((type) => type.trim().toLowerCase()) ?? null;
  const found = [
    ...checkRange('expiresIn', input.expiresIn, maxTicketSeconds),
    ...checkRange('maxFiles', maxFiles, maxTicketFiles),
    ...(maxFileSize === 0
      ? [problems.badValue('maxFileSize', (field) => msg('value.positive', { field }))]
      : []),
    ...(allowedTypes ? checkTypes(allowedTypes, rule) : []),
    ...(tags.problems ?? []),
    ...checkMetadata(metadata),
    ...checkLength('title', title ?? '', maxTitleLength),
  ];
  if (tags.problems || found.length > 0) return { problems: found };
  return {
    value: { title, maxFiles, filesLeft: maxFiles, maxFileSize, allowedTypes, tags: tags.value, metadata },
  };
}

function checkRange(name: string, value: number, most: number): Problem[] {
  return value < 1 || value > most
    ? [problems.badValue(name, (field) => msg('value.range', { field, most }))]
    : [];
}

function checkTypes(allowedTypes: string[], rule: FileRule): Problem[] {
  if (allowedTypes.length === 0 || allowedTypes.length > maxTicketTypes)
    return [
      problems.badValue('allowedTypes', (field) => msg('value.typeCount', { field, most: maxTicketTypes })),
    ];
  const malformed = () => problems.badValue('allowedTypes', (field) => msg('value.typePattern', { field }));
  const found = allowedTypes.flatMap((type, index) =>
    type.length <= maxPatternLength && isTypePattern(type) ? [] : atIndex(index, [malformed()]),
  );
  if (found.length > 0 || narrowed(rule, { allowedTypes, maxFileSize: null }).allowedTypes?.length)
    return found;
  return [problems.noTypeAllowed(rule.allowedTypes ?? [])];
}

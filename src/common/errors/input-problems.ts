import { type Message, msg, quoted, sizeOf } from '../messages/message.js';

export const problemCodes = {
  REQUIRED: 'The value is missing or blank.',
  INVALID: 'The value is not acceptable; the message says why.',
  TAKEN: 'Something else already has this name.',
  CONFLICT: '`replaces` names a version that is no longer the latest.',
  NOT_FOUND: 'There is no such thing, or the caller may not see it.',
  FORBIDDEN: "The caller's access, scope or ticket does not allow this.",
  INVALID_CREDENTIALS: 'The user name or password is wrong.',
  FILE_EMPTY: 'The file has no bytes.',
  FILE_TOO_LARGE: 'The file is over the size limit.',
  FILE_TYPE_NOT_ALLOWED: 'The bytes are of a type that is not accepted.',
  FILE_INFECTED:
    'The malware scanner found something in the file. The message has the name of the signature.',
  FILE_NOT_SCANNABLE: 'The file, or what is packed in it, is past a limit of the malware scanner.',
  CHECKSUM_MISMATCH: 'The bytes do not hash to the given SHA-256.',
  QUOTA_EXCEEDED: "The file does not fit in its owner's storage quota.",
} as const;

export type ProblemCode = keyof typeof problemCodes;

/** Something in the input that a person can correct. */
export interface Problem extends Message {
  code: ProblemCode;
  /** Relative to the service's input. Resolvers put the argument's name in front. */
  field: string[];
  /** The message with a user's figures, for those who may know them. */
  detailed?: Message | undefined;
}

/** A value, or every problem that stands in its way. */
export type Outcome<T> = { value: T; problems?: undefined } | { value?: undefined; problems: Problem[] };

export function under(path: string[], found: Problem[] = []): Problem[] {
  return found.map((problem) => ({ ...problem, field: [...path, ...problem.field] }));
}

/** Points problems about a list at one of its items. */
export function atIndex(index: number, found: Problem[]): Problem[] {
  return found.map((problem) => ({ ...problem, field: [...problem.field, String(index)] }));
}

function problem(code: ProblemCode, field: string, message: Message): Problem {
  return { code, ...message, field: [field] };
}

const labels = {
  ssoId: msg('label.ssoId'),
  firstName: msg('label.firstName'),
  lastName: msg('label.lastName'),
  email: msg('label.email'),
  name: msg('label.name'),
  description: msg('label.description'),
  password: msg('label.password'),
  newPassword: msg('label.newPassword'),
  tag: msg('label.tag'),
  title: msg('label.title'),
  idempotencyKey: msg('label.idempotencyKey'),
};

type LabelledField = keyof typeof labels;

const noSuch = {
  user: msg('notFound.user'),
  document: msg('notFound.document'),
  folder: msg('notFound.folder'),
  'document or folder': msg('notFound.item'),
  'API token': msg('notFound.apiToken'),
  group: msg('notFound.group'),
  grant: msg('notFound.grant'),
  link: msg('notFound.link'),
  'upload ticket': msg('notFound.ticket'),
  webhook: msg('notFound.webhook'),
  delivery: msg('notFound.delivery'),
};

/** Every problem with input that a person can correct. The words are in src/locales. */
export const problems = {
  required: (field: LabelledField) =>
    problem('REQUIRED', field, msg('input.required', { label: labels[field] })),
  tooLong: (field: LabelledField, most: number) =>
    problem('INVALID', field, msg('input.tooLong', { label: labels[field], most })),
  tooShort: (field: LabelledField, least: number) =>
    problem('INVALID', field, msg('input.tooShort', { label: labels[field], least })),
  notFound: (field: string, what: keyof typeof noSuch) => problem('NOT_FOUND', field, noSuch[what]),
  needsAccess: (field: string, name: string, action: string) =>
    problem('FORBIDDEN', field, msg('access.needed', { action, name: quoted(name) })),

  badEmail: () => problem('INVALID', 'email', msg('user.badEmail')),
  ssoIdTaken: (ssoId: string) => problem('TAKEN', 'ssoId', msg('user.nameTaken', { name: quoted(ssoId) })),
  lastAdmin: (field: string) => problem('INVALID', field, msg('user.lastAdmin')),
  wrongLogin: () => problem('INVALID_CREDENTIALS', 'password', msg('login.wrong')),
  suspended: () => problem('INVALID_CREDENTIALS', 'ssoId', msg('login.suspended')),
  ownHeir: () => problem('INVALID', 'heirId', msg('user.ownHeir')),
  wrongPassword: () => problem('INVALID_CREDENTIALS', 'currentPassword', msg('login.wrongCurrentPassword')),
  badTokenLifetime: (most: number) => problem('INVALID', 'expiresInDays', msg('token.badLifetime', { most })),
  tooManyTokens: (most: number) => problem('INVALID', 'name', msg('token.tooMany', { most })),

  noFiles: () => problem('REQUIRED', 'files', msg('file.none')),
  tooManyAtOnce: (field: string, most: number) =>
    problem('INVALID', field, msg('input.tooManyAtOnce', { most })),
  fileEmpty: (name: string | undefined) =>
    problem('FILE_EMPTY', 'file', name ? msg('file.empty', { name: quoted(name) }) : msg('file.missing')),
  fileTooLarge: (name: string, limit: number) =>
    problem(
      'FILE_TOO_LARGE',
      'file',
      msg('file.tooLarge', { name: quoted(name), limit: exactSizeOf(limit) }),
    ),
  typeNotAllowed: (name: string, type: string, allowed: readonly string[]) =>
    problem(
      'FILE_TYPE_NOT_ALLOWED',
      'file',
      msg('file.typeNotAllowed', { name: quoted(name), type, allowed: allowed.join(', ') }),
    ),
  fileInfected: (name: string, signature: string) =>
    problem('FILE_INFECTED', 'file', msg('scan.infected', { name: quoted(name), signature })),
  fileNotScannable: (name: string) =>
    problem('FILE_NOT_SCANNABLE', 'file', msg('scan.pastLimit', { name: quoted(name) })),
  badImage: (name: string) => problem('INVALID', 'file', msg('file.badImage', { name: quoted(name) })),
  tooManyPixels: (name: string, most: number) =>
    problem('INVALID', 'file', msg('file.tooManyPixels', { name: quoted(name), megapixels: most / 1e6 })),
  badChecksum: () => problem('INVALID', 'sha256', msg('file.badChecksum')),
  checksumMismatch: (name: string, actual: string) =>
    problem('CHECKSUM_MISMATCH', 'sha256', msg('file.checksumMismatch', { name: quoted(name), actual })),
  quotaExceeded: (name: string, room: number): Problem & { detailed: Message } => ({
    ...problem('QUOTA_EXCEEDED', 'file', msg('quota.exceeded', { name: quoted(name) })),
    detailed: msg('quota.roomLeft', { name: quoted(name), room: exactSizeOf(room) }),
  }),
  /** `expected` is given the field's name, and says what its value must be. */
  badValue: (field: string, expected: Expectation) => problem('INVALID', field, expected(quoted(field))),
  tooManyTags: (field: string, most: number) => problem('INVALID', field, msg('item.tooManyTags', { most })),
  badMetadata: (fault: Message) => problem('INVALID', 'metadata', fault),
  nameTaken: (field: string, what: 'document' | 'folder', name: string) =>
    problem('TAKEN', field, msg('item.nameTaken', { what, name: quoted(name) })),
  nameUnavailable: () => problem('INVALID', 'name', msg('folder.nameUnavailable')),
  dotsAsFolder: (field: string) => problem('INVALID', field, msg('folder.dots')),
  tooDeep: (field: string, most: number) => problem('INVALID', field, msg('folder.tooDeep', { most })),
  beneathItself: (field: string, name: string) =>
    problem('INVALID', field, msg('folder.beneathItself', { name: quoted(name) })),
  otherOwnersFolder: (field: string) => problem('INVALID', field, msg('folder.otherOwner')),
  otherOwnersDocument: (field: string) => problem('INVALID', field, msg('document.otherOwner')),
  inTrash: (field: string, name: string) =>
    problem('INVALID', field, msg('item.inTrash', { name: quoted(name) })),
  tooManyToCopy: (field: string, most: number) =>
    problem('INVALID', field, msg('item.tooManyToCopy', { most })),
  notLatest: (name: string, latest: number) =>
    problem('CONFLICT', 'replaces', msg('version.notLatest', { name: quoted(name), latest })),
  replacesWithPath: () => problem('INVALID', 'folderPath', msg('version.withPath')),
  keyReused: () => problem('INVALID', 'idempotencyKey', msg('upload.keyReused')),
  storedThenDeleted: () => problem('NOT_FOUND', 'idempotencyKey', msg('upload.storedThenDeleted')),

  notAtTop: (field: string) => problem('FORBIDDEN', field, msg('access.notAtTop')),
  scopeTooLow: (field: string, action: string) =>
    problem('FORBIDDEN', field, msg('access.scopeTooLow', { action })),
  movesOutOfShare: (field: string, name: string) =>
    problem('FORBIDDEN', field, msg('access.movesOutOfShare', { name: quoted(name) })),
  moveGainsAccess: (field: string, name: string) =>
    problem('FORBIDDEN', field, msg('access.moveGainsAccess', { name: quoted(name) })),
  folderStillInTrash: (field: string, name: string) =>
    problem('FORBIDDEN', field, msg('item.folderInTrash', { name: quoted(name) })),
  oneGrantee: () => problem('INVALID', 'userId', msg('grant.oneGrantee')),
  grantToOwner: (name: string) => problem('INVALID', 'userId', msg('grant.toOwner', { name: quoted(name) })),
  tooManyShares: (name: string, what: 'grants' | 'links', most: number) =>
    problem('INVALID', 'itemId', msg('grant.tooMany', { name: quoted(name), what, most })),
  groupNameTaken: (name: string) => problem('TAKEN', 'name', msg('group.nameTaken', { name: quoted(name) })),
  tooManyGroups: (most: number) => problem('INVALID', 'name', msg('group.tooMany', { most })),
  webhookOrigin: (origin: string) =>
    problem('FORBIDDEN', 'url', msg('webhook.origin', { origin: quoted(origin) })),
  tooManyWebhooks: (most: number) => problem('INVALID', 'url', msg('webhook.tooMany', { most })),
  linkEnded: () => problem('NOT_FOUND', 'key', msg('link.ended')),
  linkNeedsPassword: () => problem('REQUIRED', 'password', msg('link.needsPassword')),
  wrongLinkPassword: () => problem('INVALID_CREDENTIALS', 'password', msg('link.wrongPassword')),
  noTypeAllowed: (allowed: readonly string[]) =>
    problem('INVALID', 'allowedTypes', msg('ticket.noTypeAllowed', { allowed: allowed.join(', ') })),
  setByTicket: (field: string) =>
    problem('FORBIDDEN', field, msg('ticket.setsField', { field: quoted(field) })),
  ticketSpent: (field: string, left: number) => problem('FORBIDDEN', field, msg('ticket.spent', { left })),
};

export type Expectation = (field: Message) => Message;

function exactSizeOf(bytes: number): Message {
  return bytes < 1000 ? sizeOf(bytes) : msg('format.exactSize', { size: sizeOf(bytes), bytes });
}

/** The problems of a piece of text that must be there. */
export function checkRequired(field: LabelledField, text: string, most: number): Problem[] {
  return text === '' ? [problems.required(field)] : checkLength(field, text, most);
}

export function checkLength(field: LabelledField, text: string, most: number): Problem[] {
  return text.length > most && [...text].length > most ? [problems.tooLong(field, most)] : [];
}

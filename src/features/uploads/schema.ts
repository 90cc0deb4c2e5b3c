import type { Ticket } from '../../access/actor.js';
import { builder } from '../../graphql/builder.js';
import type { Args } from '../../graphql/connections.js';
import type { Context } from '../../graphql/context.js';
import type { FileRule } from '../../intake/file-rule.js';
import { outcomeOf } from '../../intake/yoga/scalar.js';
import { isOfKind } from '../auth/tokens.js';
import { maxMetadataSize } from '../documents/metadata.js';
import { DocumentPayload, DocumentsPayload, labelDescriptions } from '../documents/schema.js';
import { maxTags } from '../documents/tags.js';
import { maxFolderDepth } from '../folders/names.js';
import { admitDocument, firstReplaced } from './admission.js';
import { maxTicketTypes } from './restrictions.js';
import { forSingleFile } from './uploads.js';

const descriptions = {
  file: 'The bytes.',
  name: `${labelDescriptions.name} The file's own name by default.`,
  description: labelDescriptions.description,
  sha256: 'What the bytes should hash to, in hex. If they do not, they are not stored.',
  folderPath:
    'Folders beneath `folderId` or the top, such as `2030/tax`. Missing ones are made with the document.',
  tags: `${labelDescriptions.tags} With a new version they replace those of the series.`,
  metadata: `${labelDescriptions.metadata} With a new version it replaces that of the series.`,
  modifiedAt: 'When the file last changed where it comes from.',
  replaces:
    'The latest version of a series, which this file is to follow. Its name and description carry over unless they are given.',
};

type Policy = FileRule & { maxRequestSize: number; maxFiles: number; ticket?: Ticket };

async function policyFor({ services, httpRequest }: Context): Promise<Policy> {
  const policy = services.uploadPolicy;
  const actor = isOfKind(httpRequest.bearerToken, 'ticket')
    ? (await httpRequest.requireCaller()).user
    : undefined;
  if (!actor?.ticket) return policy;
  const maxFiles = Math.min(policy.maxFiles, actor.ticket.filesLeft);
  return { ...policy, ...services.uploads.ruleFor(actor), maxFiles, ticket: actor.ticket };
}

export const UploadPolicy = builder.objectRef<Policy>('UploadPolicy');
builder.objectType(UploadPolicy, {
  description: 'What the server accepts.',
  fields: (t) => ({
    maxFileSize: t.expose('maxFileSize', { type: 'ByteCount', description: 'The largest file.' }),
    maxRequestSize: t.expose('maxRequestSize', {
      type: 'ByteCount',
      description: 'The largest request, with all its files and their framing.',
    }),
    maxFiles: t.exposeInt('maxFiles', { description: 'The most files in one request.' }),
    allowedTypes: t.stringList({
      nullable: true,
      description: 'Such as `image/*`, `application/pdf` or `.docx`. Null allows any.',
      extensions: {
        cost: {
          length: ({ context }) => (context.services.uploadPolicy.allowedTypes?.length ?? 0) + maxTicketTypes,
        },
      },
      resolve: (policy) => policy.allowedTypes,
    }),
    maxFolderDepth: t.int({ description: 'How deep folders can be nested.', resolve: () => maxFolderDepth }),
    maxTags: t.int({ description: 'The most tags on a document.', resolve: () => maxTags }),
    maxMetadataSize: t.field({
      type: 'ByteCount',
      description: "The most that a document's metadata can take as JSON.",
      resolve: () => maxMetadataSize,
    }),
    allowEmptyFiles: t.exposeBoolean('allowEmptyFiles', {
      description: 'Whether a file of no bytes is accepted.',
    }),
  }),
});

const UploadInputType = builder.inputType('UploadInput', {
  description: 'One file of a batch.',
  fields: (t) => ({
    file: t.field({ type: 'Upload', required: true, description: descriptions.file }),
    name: t.string({ description: descriptions.name }),
    description: t.string({ description: descriptions.description }),
    sha256: t.string({ description: descriptions.sha256 }),
    folderPath: t.string({ description: descriptions.folderPath }),
    tags: t.stringList({ description: descriptions.tags }),
    metadata: t.field({ type: 'JSONObject', description: descriptions.metadata }),
    modifiedAt: t.field({ type: 'DateTime', description: descriptions.modifiedAt }),
    replaces: t.id({ description: descriptions.replaces }),
  }),
});

const IfExists = builder.enumType('IfExists', {
  description:
    'What an upload does when its folder has a document of that name, without regard to case. Of several, the newest counts.',
  values: {
    KEEP_BOTH: { value: 'KEEP_BOTH', description: 'Makes a second document. The default.' },
    NEW_VERSION: {
      value: 'NEW_VERSION',
      description:
        'Becomes its next version. The very same bytes make none, and return the document as it is.',
    },
    FAIL: { value: 'FAIL', description: 'Is refused as TAKEN.' },
  } as const,
});

function optionArgs(arg: Args) {
  return {
    ownerId: arg.id({
      description:
        'By default the owner of the folder or of what is replaced, or else the caller. Only an admin may name someone else.',
    }),
    folderId: arg.id({ description: 'The folder to store in. The top by default.' }),
    ifExists: arg({ type: IfExists, description: 'What to do if the name is taken there.' }),
    idempotencyKey: arg.string({
      description:
        'Any text of up to 255 characters. For 7 days the same call with the same key returns the first result and stores nothing more.',
    }),
  };
}

builder.queryField('uploadPolicy', (t) =>
  t.field({
    type: UploadPolicy,
    description:
      'What the server accepts, so that a client can check a file before sending it. Needs no login. The holder of an upload ticket gets the limits of that ticket.',
    extensions: { access: 'public' },
    resolve: (_root, _args, context) => policyFor(context),
  }),
);

builder.mutationFields((t) => ({
  uploadDocument: t.field({
    type: DocumentPayload,
    description: 'Stores one file. Once a document is returned, it is durable.',
    extensions: { access: 'login', admits: ['scope', 'ticket'], admitFile: admitDocument },
    args: {
      file: t.arg({ type: 'Upload', required: true, description: descriptions.file }),
      name: t.arg.string({ description: descriptions.name }),
      description: t.arg.string({ description: descriptions.description }),
      sha256: t.arg.string({ description: descriptions.sha256 }),
      folderPath: t.arg.string({ description: descriptions.folderPath }),
      tags: t.arg.stringList({ description: descriptions.tags }),
      metadata: t.arg({ type: 'JSONObject', description: descriptions.metadata }),
      modifiedAt: t.arg({ type: 'DateTime', description: descriptions.modifiedAt }),
      replaces: t.arg.id({ description: descriptions.replaces }),
      ...optionArgs(t.arg),
    },
    async resolve(_root, args, { services, scope }) {
      const { documents, problems } = await services.uploads.store(
        scope.actor,
        [{ ...args, file: outcomeOf(args.file) }],
        true,
        args,
      );
      return { value: documents[0], problems: forSingleFile(problems) };
    },
  }),
  uploadDocuments: t.field({
    type: DocumentsPayload,
    description: 'Stores several files. Once documents are returned, they are durable.',
    extensions: {
      access: 'login',
      admits: ['scope', 'ticket'],
      admitFile: admitDocument,
      needsEveryFile: ({ atomic }) => atomic === true,
    },
    args: {
      files: t.arg({ type: [UploadInputType], required: true, description: 'The files.' }),
      atomic: t.arg.boolean({
        required: true,
        defaultValue: true,
        description: 'If true, one bad file stores nothing. If false, the good ones are stored.',
      }),
      ...optionArgs(t.arg),
    },
    resolve(_root, args, { services, scope }) {
      const inputs = args.files.map((input) => ({ ...input, file: outcomeOf(input.file) }));
      return services.uploads.store(scope.actor, inputs, args.atomic, {
        ...args,
        replaces: firstReplaced(args.files),
      });
    },
  }),
}));

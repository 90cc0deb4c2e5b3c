import { Readable } from 'node:stream';
import type { ExecutionArgs } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { badRequest, RequestError } from '../../common/errors/request-errors.js';
import { languageFor } from '../../common/messages/languages.js';
import { refuseCompressed } from '../compression.js';
import { type RequestLimits, requestTooLarge, tooManyFiles } from '../limits.js';
import { isContainer } from '../multipart/file-map.js';
import { parseHeaderValue } from '../multipart/header-value.js';
import { MultipartRequest, type Reconcile } from '../multipart/multipart-request.js';
import { SpecCheck } from '../multipart/spec-check.js';
import type { SizeRule } from '../staged-file.js';
import type { Staging } from '../staging.js';
import { readCapped } from './capped-body.js';
import { type FieldWithFiles, type FileUse, FileUseFinder } from './file-uses.js';
import { inClassOf, sampleError, toGraphQLError, unmaskWrapped } from './graphql-error.js';
import { OperationBatch } from './operation-batch.js';

interface UploadPluginOptions<Context> extends RequestLimits {
  staging: Staging;
  /** Asked for each use of a file before its bytes are taken. Undefined drops them. */
  admit(use: FileUse, context: Context): Promise<SizeRule | undefined>;
  reconcile: Reconcile;
  /** Whether a mutation cannot change anything, given what became of its files. It has at least one. */
  isBoundToFail(mutation: FieldWithFiles): boolean;
  onCleanUpError(error: unknown): void;
}

/**
 * The GraphQL multipart request spec for Yoga. An operation is validated first, then its files are staged,
 * and only then does it execute: resolvers never wait for bytes, and a broken request changes nothing.
 */
export function uploadPlugin<Context extends object>(options: UploadPluginOptions<Context>): Plugin<Context> {
  const multiparts = new WeakMap<Request, MultipartRequest>();
  const operationBatches = new WeakMap<Request, OperationBatch>();
  const finder = new FileUseFinder();
  const specCheck = new SpecCheck();
  const refusals = new WeakMap<Request, RequestError>();
  /** One of the host's own errors. Unknown until there is a schema, which a host may make for each request. */
  let hostError: Error | undefined;
  /** An older Yoga never says that an operation has failed, and the rest of its batch would wait for ever. */
  let hasInstrumentation = false;

  function fail(request: Request, error: unknown): never {
    if (!(error instanceof RequestError)) throw error;
    if (hostError) throw inClassOf(hostError, toGraphQLError(error, languageOf(request)));
    refusals.set(request, error);
    throw toGraphQLError(error, languageOf(request));
  }

  async function readOperations(
    request: Request,
    source: Readable,
    boundary: string | undefined,
  ): Promise<object> {
    refuseCompressed((name) => request.headers.get(name));
    if (!boundary)
      throw badRequest(
        'The Content-Type multipart/form-data has no boundary. Let the HTTP client set this header.',
      );
    if (boundary.length > 200) throw badRequest('The multipart boundary is longer than 200 characters.');
    const multipart = new MultipartRequest(source, boundary, options, options.staging);
    multiparts.set(request, multipart);
    const operations = await multipart.readOperations(specCheck, () => languageOf(request));
    const batch = Array.isArray(operations) ? operations : [operations];
    if (batch.length === 0 || !batch.every(isContainer))
      throw badRequest('"operations" must be an object, or a list of objects.');
    if (batch.length > 1 && !hasInstrumentation)
      throw badRequest(
        "This server's Yoga is too old for a multipart batch. Send the operations one by one.",
      );
    operationBatches.set(request, new OperationBatch(multipart, batch.length, options.reconcile));
    return operations;
  }

  /** Resolves when the operation may run. */
  async function takeFiles(
    request: Request,
    operationBatch: OperationBatch,
    execution: ExecutionArgs,
    context: Context,
  ): Promise<void> {
    const fields = finder.find(execution);
    if (!fields) operationBatch.noteRefusal();
    const uses = fields?.flatMap(({ files }) => files) ?? [];
    // One variable can be handed to many fields, and each may keep a copy.
    operationBatch.useCount += uses.length;
    if (operationBatch.useCount > options.maxFiles) fail(request, tooManyFiles(options.maxFiles));
    for (const { use, slot } of uses) {
      const rule = await options.admit(use, context);
      slot.admissions.push(rule);
      if (!rule) operationBatch.noteRefusal();
    }
    const mutations = fields?.filter(({ isMutation }) => isMutation) ?? [];
    const mayChangeData = () =>
      mutations.some((mutation) => mutation.files.length === 0 || !options.isBoundToFail(mutation));
    await operationBatch.report(context, mayChangeData).catch((error) => fail(request, error));
  }

  return {
    onSchemaChange({ schema }) {
      hostError ??= sampleError(schema);
    },

    onRequestParse({ request, serverContext, requestParser, setRequestParser, fetchAPI }) {
      if (request.method !== 'POST') return;
      const { value: type, parameters } = parseHeaderValue(request.headers.get('content-type') ?? '');
      const isMultipart = type === 'multipart/form-data';
      const length = request.headers.get('content-length');
      const limit = isMultipart ? options.maxRequestSize : options.maxJsonSize;
      if (Number(length) > limit) fail(request, requestTooLarge(limit));

      if (isMultipart) {
        const boundary = parameters.get('boundary');
        setRequestParser(() =>
          readOperations(request, bodyOf(request, serverContext), boundary).catch((error) =>
            fail(request, error),
          ),
        );
      } else if (length === null && requestParser) {
        setRequestParser(async () => {
          const body = await readCapped(bodyOf(request, serverContext), limit).catch((error) =>
            fail(request, error),
          );
          return requestParser(
            new fetchAPI.Request(request.url, { method: 'POST', headers: request.headers, body }),
          );
        });
      }
    },

    async onExecute({ args }) {
      const { request } = args.contextValue;
      const operationBatch = operationBatches.get(request);
      if (operationBatch) await takeFiles(request, operationBatch, args, args.contextValue);
      return {
        onExecuteDone({ result }) {
          if ('errors' in result) result.errors?.forEach(unmaskWrapped);
        },
      };
    },

    instrumentation: {
      requestParse(_payload, run) {
        hasInstrumentation = true;
        return run();
      },
      async operation({ request, context }, run) {
        try {
          await run();
        } finally {
          // One that failed before executing must not hold up the rest of its batch.
          operationBatches.get(request)?.giveUp(context);
        }
      },
    },

    async onResultProcess({ request, result, setResult }) {
      const multipart = multiparts.get(request);
      // One answer for a batch too, since only that can carry the status.
      const failure = Array.isArray(result) ? multipart?.failure : refusals.get(request);
      const sample = hostError ?? ('errors' in result ? result.errors?.[0] : undefined);
      if (failure instanceof RequestError && sample)
        setResult({ errors: [inClassOf(sample, toGraphQLError(failure, languageOf(request)))] });
      await multipart?.dispose().catch(options.onCleanUpError);
    },
  };
}

function languageOf({ headers }: Request): string {
  return languageFor(headers.get('accept-language'));
}

/** Node's own stream where there is one: wrapping it costs speed, and closes the connection on an early answer. */
function bodyOf(request: Request, serverContext: object): Readable {
  if ('req' in serverContext && serverContext.req instanceof Readable) return serverContext.req;
  return Readable.from(request.body ?? [], { objectMode: false });
}

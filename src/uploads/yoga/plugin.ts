import { Readable } from 'node:stream';
import { type ExecutionArgs, GraphQLError } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { deferred } from '../../common/async.js';
import { badRequest } from '../../common/errors.js';
import { type RequestLimits, requestTooLarge, tooManyFiles } from '../limits.js';
import { isContainer } from '../multipart/file-map.js';
import { parseHeaderValue } from '../multipart/header-value.js';
import { MultipartRequest, type Reconcile } from '../multipart/multipart-request.js';
import type { SizeRule } from '../staged-file.js';
import type { Staging } from '../staging.js';
import { readCapped } from './capped-body.js';
import { type FileUse, FileUseFinder } from './file-uses.js';
import { unmasked } from './graphql-error.js';

export interface UploadPluginOptions<Context> extends RequestLimits {
  staging: Staging;
  /** Asked for each use of a file before its bytes are taken. Undefined drops them. */
  admit(use: FileUse, context: Context): Promise<SizeRule | undefined>;
  reconcile: Reconcile;
  onCleanUpError(error: unknown): void;
}

/** The operations of one request. Files are taken once each of them has said which it wants, or has failed. */
class Gathering {
  someRefused = false;
  useCount = 0;
  private readonly reported = new Set<unknown>();
  private readonly received = deferred();

  constructor(
    private readonly multipart: MultipartRequest,
    private readonly operationCount: number,
    private readonly reconcile: Reconcile,
  ) {}

  report(operation: unknown): Promise<void> {
    if (!this.reported.has(operation) && this.reported.add(operation).size === this.operationCount) {
      this.multipart
        .receive(this.reconcile, this.someRefused)
        .then(this.received.resolve, this.received.reject);
    }
    return this.received.promise;
  }

  giveUp(operation: unknown): void {
    if (this.reported.has(operation)) return;
    this.someRefused = true;
    this.report(operation);
  }
}

/**
 * The GraphQL multipart request spec for Yoga. An operation is validated first, then its files are staged,
 * and only then does it execute: resolvers never wait for bytes, and a broken request changes nothing.
 */
export function uploadPlugin<Context extends object>(options: UploadPluginOptions<Context>): Plugin<Context> {
  const multiparts = new WeakMap<Request, MultipartRequest>();
  const gatherings = new WeakMap<Request, Gathering>();
  const finder = new FileUseFinder();

  async function readOperations(
    request: Request,
    source: Readable,
    boundary: string | undefined,
  ): Promise<object> {
    if (!boundary)
      throw badRequest(
        'The Content-Type multipart/form-data has no boundary. Let the HTTP client set this header.',
      );
    if (boundary.length > 200) throw badRequest('The multipart boundary is longer than 200 characters.');
    const multipart = new MultipartRequest(source, boundary, options, options.staging);
    multiparts.set(request, multipart);
    const operations = await multipart.readOperations();
    const batch = Array.isArray(operations) ? operations : [operations];
    if (batch.length === 0 || !batch.every(isContainer))
      throw badRequest('"operations" must be an object, or a list of objects.');
    gatherings.set(request, new Gathering(multipart, batch.length, options.reconcile));
    return operations;
  }

  async function admitFiles(gathering: Gathering, execution: ExecutionArgs, context: Context): Promise<void> {
    const uses = finder.find(execution);
    if (!uses) gathering.someRefused = true;
    // One variable can be handed to many fields, and each may keep a copy.
    gathering.useCount += uses?.length ?? 0;
    if (gathering.useCount > options.maxFiles) throw unmasked(tooManyFiles(options.maxFiles));
    for (const { use, slot } of uses ?? []) {
      const rule = await options.admit(use, context);
      slot.admissions.push(rule);
      if (!rule) gathering.someRefused = true;
    }
  }

  return {
    onRequestParse({ request, serverContext, requestParser, setRequestParser, fetchAPI }) {
      if (request.method !== 'POST') return;
      const { value: type, parameters } = parseHeaderValue(request.headers.get('content-type') ?? '');
      const isMultipart = type === 'multipart/form-data';
      const length = request.headers.get('content-length');
      const limit = isMultipart ? options.maxRequestSize : options.maxJsonSize;
      if (Number(length) > limit) throw unmasked(requestTooLarge(limit));

      if (isMultipart) {
        const boundary = parameters.get('boundary');
        setRequestParser(() =>
          readOperations(request, bodyOf(request, serverContext), boundary).catch(rethrow),
        );
      } else if (length === null && requestParser) {
        setRequestParser(async () => {
          const body = await readCapped(bodyOf(request, serverContext), limit).catch(rethrow);
          return requestParser(
            new fetchAPI.Request(request.url, { method: 'POST', headers: request.headers, body }),
          );
        });
      }
    },

    async onExecute({ args }) {
      const gathering = gatherings.get(args.contextValue.request);
      if (!gathering) return;
      await admitFiles(gathering, args, args.contextValue);
      await gathering.report(args.contextValue).catch(rethrow);
    },

    instrumentation: {
      async operation({ request, context }, run) {
        try {
          await run();
        } finally {
          // One that failed before executing must not hold up the rest of its batch.
          gatherings.get(request)?.giveUp(context);
        }
      },
    },

    async onResultProcess({ request, result, setResult }) {
      const multipart = multiparts.get(request);
      if (!multipart) return;
      const failure = unmasked(multipart.failure);
      // One answer for a batch too, since only that can carry the status.
      if (Array.isArray(result) && failure instanceof GraphQLError) setResult({ errors: [failure] });
      await multipart.dispose().catch(options.onCleanUpError);
    },
  };
}

function rethrow(error: unknown): never {
  throw unmasked(error);
}

/** Node's own stream where there is one: wrapping it costs speed, and closes the connection on an early answer. */
function bodyOf(request: Request, serverContext: object): Readable {
  if ('req' in serverContext && serverContext.req instanceof Readable) return serverContext.req;
  return Readable.from(request.body ?? [], { objectMode: false });
}

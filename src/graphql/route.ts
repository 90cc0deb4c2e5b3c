import { isUtf8 } from 'node:buffer';
import type { GraphQLSchema } from 'graphql';
import { type Plugin, YogaServer } from 'graphql-yoga';
import { finishesWithin } from '../common/async.js';
import { KiB, MiB } from '../common/bytes.js';
import { badRequest } from '../common/errors/request-errors.js';
import type { Logger } from '../common/logger.js';
import { awaitsContinue } from '../http/connection.js';
import { requirePreflight } from '../http/csrf.js';
import { anyone } from '../http/guards.js';
import type { HttpRequest } from '../http/request.js';
import { endpoint, type Route } from '../http/router.js';
import type { StaticSite } from '../http/static-site.js';
import { refuseCompressed } from '../intake/compression.js';
import { requestTooLarge } from '../intake/limits.js';
import { essenceOf } from '../intake/multipart/header-value.js';
import { readCapped } from '../intake/yoga/capped-body.js';
import { uploadPlugin } from '../intake/yoga/plugin.js';
import { loosest } from '../intake/yoga/reconcile.js';
import { type Context, OperationScope, type ServerContext, type Services } from './context.js';
import { useErrorMasking } from './error-masking.js';
import { fileGuard, isBoundToFail } from './guard.js';
import { queryCache } from './limits/cache.js';
import { useQueryLimits } from './limits/plugin.js';
import { useNoPersistedQueries } from './persisted-queries.js';
import { Subscriptions } from './subscriptions.js';

const maxJsonSize = MiB;
const maxOperations = 50;
/** What Node takes from a socket at a time. */
const oneRead = 64 * KiB;

export function graphqlRoute(
  schema: GraphQLSchema,
  services: Services,
  graphiql: StaticSite | undefined,
  log: Logger,
): Route {
  const { maxFiles, maxRequestSize } = services.uploadPolicy;
  const subscriptions = new Subscriptions(services.openStreams);
  // Without createYoga's adapter, which makes each context a prototype, and so keeps it until a full collection.
  const yoga = new YogaServer<ServerContext & Pick<HttpRequest, 'req'>, { scope: OperationScope }>({
    schema,
    context: () => ({ scope: new OperationScope() }),
    parserAndValidationCache: { documentCache: queryCache(), errorCache: queryCache() },
    batching: { limit: maxOperations },
    // Each of these is done outside Yoga, or by a plugin below.
    cors: false,
    graphiql: false,
    landingPage: false,
    logging: false,
    maskedErrors: false,
    multipart: false,
    maxRequestBodySize: false,
    plugins: [
      useReadableJsonErrors(),
      useNoPersistedQueries(),
      useQueryLimits(schema),
      subscriptions.plugin,
      uploadPlugin<Context>({
        staging: services.staging,
        maxFiles,
        maxRequestSize,
        maxJsonSize,
        admit: fileGuard(),
        reconcile: loosest,
        isBoundToFail,
        onCleanUpError: (err) => log.warn({ err }, 'A staged file is left for the sweep'),
      }),
      useErrorMasking(),
    ],
  });

  async function execute(httpRequest: HttpRequest): Promise<void> {
    const { req, res } = httpRequest;
    if (httpRequest.hasCookie) requirePreflight(httpRequest);
    const url = `http://holdall/graphql${req.method === 'GET' ? `?${httpRequest.query}` : ''}`;
    const request = new yoga.fetchAPI.Request(url, await requestInit(httpRequest));
    const response = await yoga.handle(request, { services, httpRequest, req, waitUntil: () => {} });
    const body = await response.text();
    const streaming = subscriptions.send(httpRequest);
    if (streaming) return streaming;
    response.headers.forEach((value, name) => void res.setHeader(name, value));
    res
      .writeHead(response.status, { 'Content-Length': Buffer.byteLength(body), 'Cache-Control': 'no-store' })
      .end(body);
  }

  return {
    path: '/graphql',
    // Each root field has a guard of its own.
    methods: {
      GET: endpoint(anyone, (httpRequest) =>
        graphiql && httpRequest.header('accept')?.includes('text/html')
          ? graphiql.sendIndex(httpRequest)
          : execute(httpRequest),
      ),
      POST: endpoint(anyone, execute),
    },
  };
}

/** The little of a request that Yoga needs. A multipart body stays on `req`, where the upload plugin reads it. */
async function requestInit(httpRequest: HttpRequest): Promise<RequestInit> {
  const { req } = httpRequest;
  const accept = httpRequest.header('accept') ?? '*/*';
  if (req.method !== 'POST') return { method: 'GET', headers: { accept } };
  const contentType = httpRequest.header('content-type') ?? '';
  const type = essenceOf(contentType);
  const length = Number(httpRequest.header('content-length') ?? 0);
  // A host application's body parser may have been here first.
  const parsed = req.readableEnded && 'body' in req;
  if (!parsed) refuseCompressed((name) => httpRequest.header(name));
  if (type === 'multipart/form-data') {
    // A smaller body may be a login. One this large has files, and without a login its sender can be spared them.
    if (length > maxJsonSize && awaitsContinue(httpRequest)) await httpRequest.requireCaller();
    if (length <= oneRead) await lookUpCallerFirst(httpRequest);
    return {
      method: 'POST',
      headers: {
        accept,
        'accept-language': httpRequest.header('accept-language') ?? '*',
        'content-type': contentType,
        'content-length': String(length),
      },
    };
  }
  if (!parsed && length > maxJsonSize) throw requestTooLarge(maxJsonSize);
  const body = parsed ? JSON.stringify(req.body) : textOf(await readCapped(req, maxJsonSize));
  return {
    method: 'POST',
    body,
    headers: { accept, 'content-type': type, 'content-length': String(body.length) },
  };
}

/**
 * Small uploads that come together share this lookup. If their bodies are read after it, the first files are being written
 * while the last are read. A lookup that is slow or fails is left to the field that needs it.
 */
async function lookUpCallerFirst(httpRequest: HttpRequest): Promise<void> {
  await finishesWithin(httpRequest.caller(), 100).catch(() => {});
  // The token may be revoked before the rest comes.
  if (!httpRequest.req.complete) httpRequest.forgetCaller();
}

function textOf(body: Buffer): string {
  if (isUtf8(body)) return body.toString().replace(/^\ufeff/, '');
  throw badRequest('The request body is not UTF-8.');
}

/** Yoga takes bad JSON in a query string or a form for a fault of its own. */
function useReadableJsonErrors(): Plugin {
  return {
    onRequestParse({ requestParser, setRequestParser }) {
      if (!requestParser) return;
      setRequestParser(async (request) => {
        try {
          return await requestParser(request);
        } catch (error) {
          throw error instanceof SyntaxError
            ? badRequest('"variables" and "extensions" must be JSON.')
            : error;
        }
      });
    },
  };
}

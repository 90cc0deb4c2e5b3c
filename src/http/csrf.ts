import { RequestError } from '../common/errors/request-errors.js';
import { essenceOf } from '../intake/multipart/header-value.js';
import type { HttpRequest } from './request.js';

const preflightHeaders = ['graphql-require-preflight', 'apollo-require-preflight', 'x-graphql-yoga-csrf'];
/** A page can send these only after a CORS preflight. */
const preflightTypes = ['application/json', 'application/graphql', 'application/graphql+json'];

/** Refuses a POST that any site's form could have sent. SameSite alone would trust sibling domains and other ports. */
export function requirePreflight(httpRequest: HttpRequest): void {
  if (httpRequest.req.method !== 'POST' || httpRequest.bearerToken !== undefined) return;
  if (preflightTypes.includes(essenceOf(httpRequest.header('content-type') ?? ''))) return;
  if (preflightHeaders.some((name) => httpRequest.header(name) !== undefined)) return;
  throw new RequestError(
    'FORBIDDEN',
    'A form or multipart request that uses the login cookie, or logs in, needs the header "GraphQL-Require-Preflight: 1".',
  );
}

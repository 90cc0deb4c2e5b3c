import { GraphQLError } from 'graphql';
import { Refusal, refusalStatus } from '../../common/errors.js';

/** A refusal of the whole request, which also sets the HTTP status. */
export function requestError({ message, code, retryAfterSeconds }: Refusal): GraphQLError {
  const headers: Record<string, string> =
    retryAfterSeconds === undefined ? {} : { 'Retry-After': String(retryAfterSeconds) };
  return new GraphQLError(message, {
    extensions: {
      code,
      ...(retryAfterSeconds && { retryAfterSeconds }),
      http: { status: refusalStatus[code], headers },
    },
  });
}

/** Yoga masks any error that is not a GraphQLError. */
export function unmasked(error: unknown): unknown {
  return error instanceof Refusal ? requestError(error) : error;
}

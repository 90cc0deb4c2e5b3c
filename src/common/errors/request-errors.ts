import { type Message, msg } from '../messages/message.js';

export const errorStatus = {
  BAD_REQUEST: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  METHOD_NOT_ALLOWED: 405,
  CURSOR_EXPIRED: 410,
  REQUEST_TOO_LARGE: 413,
  RATE_LIMITED: 429,
  INTERNAL_SERVER_ERROR: 500,
  UNAVAILABLE: 503,
  INSUFFICIENT_STORAGE: 507,
} as const;

export type RequestErrorCode = keyof typeof errorStatus;

/** An error that can be translated. Its message is a string only where a developer or an operator reads it. */
export class Refusal extends Error implements Message {
  readonly source: Message['source'];

  constructor(text: Message | string, options?: ErrorOptions) {
    const { message, source }: Message = typeof text === 'string' ? { message: text } : text;
    super(message, options);
    this.source = source;
  }
}

/** A failure whose message is meant for the caller. Every other error is logged and masked. */
export class RequestError extends Refusal {
  readonly retryAfterSeconds: number | undefined;

  constructor(
    readonly code: RequestErrorCode,
    message: Message | string,
    options: { cause?: unknown; retryAfterSeconds?: number } = {},
  ) {
    super(message, 'cause' in options ? { cause: options.cause } : undefined);
    this.retryAfterSeconds = options.retryAfterSeconds;
  }
}

export function badRequest(message: Message | string): RequestError {
  return new RequestError('BAD_REQUEST', message);
}

export function outOfSpace(cause?: unknown): RequestError {
  return new RequestError('INSUFFICIENT_STORAGE', msg('server.noRoom'), { cause });
}

/** Bytes went missing on their way in, most likely to another server's sweep. */
export function uploadLost(cause: unknown): RequestError {
  return new RequestError('UNAVAILABLE', msg('upload.lost'), { cause });
}

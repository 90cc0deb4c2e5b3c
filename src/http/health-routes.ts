import { Refusal } from '../common/errors.js';
import { sendJson } from './failures.js';
import type { Route } from './router.js';

/** `whyNotReady` says what stands in the way of serving, if anything does. */
export function healthRoutes(whyNotReady: () => Promise<string | undefined>): Route[] {
  return [
    { path: '/healthz', methods: { GET: async (exchange) => sendJson(exchange, 200, { status: 'ok' }) } },
    {
      path: '/readyz',
      methods: {
        async GET(exchange) {
          const reason = await whyNotReady();
          if (reason) throw new Refusal('UNAVAILABLE', reason);
          sendJson(exchange, 200, { status: 'ok' });
        },
      },
    },
  ];
}

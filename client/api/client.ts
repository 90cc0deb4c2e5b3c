import { Client, fetchExchange, mapExchange } from 'urql';
import { languageHeader } from '../i18n/language';
import { hasCode, isUnreachable } from './errors';
import { patientFetch } from './patient-fetch';
import { trackQueries } from './pending-queries';
import { refresh, refreshWhenIdle, reportRate, reportReachable } from './refresh';
import { preflightHeader, routeUrl } from './urls';

const watchResults = mapExchange({
  onResult({ operation, data, error }) {
    if (error?.networkError?.name === 'AbortError') return;
    reportReachable(!isUnreachable(error));
    if (operation.kind === 'query') reportRate(error);
    // Asking again who is logged in brings up the login. That question's own answer must not start another round.
    const loginEnded = hasCode(error, 'UNAUTHENTICATED') && data?.viewer !== null;
    if (loginEnded) refreshWhenIdle();
    else if (operation.kind === 'mutation') refresh();
  },
});

/**
 * `fetchExchange` sends a multipart request by itself when a variable holds a `File`.
 * There is no cache: see refresh.ts. The login is an HttpOnly cookie, which no script here can read.
 */
export const client = new Client({
  url: routeUrl('graphql'),
  exchanges: [watchResults, trackQueries, fetchExchange],
  fetch: patientFetch,
  fetchOptions: () => ({ headers: { ...preflightHeader, ...languageHeader() } }),
  // Keeps what people search for out of URLs, and so out of proxies' logs.
  preferGetMethod: false,
});

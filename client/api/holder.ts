import { Client, fetchExchange, mapExchange } from 'urql';
import { languageHeader } from '../i18n/language';
import { createStore, type Store } from '../ui/store';
import { hasCode, isUnreachable } from './errors';
import { patientFetch } from './patient-fetch';
import { trackQueries } from './pending-queries';
import { reportRate, reportReachable } from './refresh';
import { routeUrl } from './urls';

/** The way to the API for someone who has a link or a ticket. */
export interface Holder {
  client: Client;
  headers: Record<string, string>;
  /** Set once the server has refused the token. */
  ended: Store<boolean>;
}

/** A login cookie plays no part, so an owner who tries their own link sees what others will. */
export function connectHolder(token?: string): Holder {
  const headers: Holder['headers'] = token ? { Authorization: `Bearer ${token}` } : {};
  const ended = createStore(false);
  const watchResults = mapExchange({
    onResult({ operation, error }) {
      if (error?.networkError?.name === 'AbortError') return;
      reportReachable(!isUnreachable(error));
      if (operation.kind === 'query') reportRate(error);
      if (hasCode(error, 'UNAUTHENTICATED')) ended.set(true);
    },
  });
  const client = new Client({
    url: routeUrl('graphql'),
    exchanges: [watchResults, trackQueries, fetchExchange],
    fetch: patientFetch,
    fetchOptions: () => ({ headers: { ...headers, ...languageHeader() }, credentials: 'omit' }),
    preferGetMethod: false,
  });
  return { client, headers, ended };
}

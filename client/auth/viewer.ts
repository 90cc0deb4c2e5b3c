import type { Client } from 'urql';
import { dataOf } from '../api/errors';
import { graphql } from '../api/graphql';
import { refreshWhenIdle } from '../api/refresh';
import { TransientError } from '../api/retry';
import { t } from '../i18n/messages';

export const ViewerId = graphql('query ViewerId { viewer { id } }');

/** All tabs share the cookie, so another user can have logged in without this tab's knowing. */
export async function assertLoggedInAs(client: Client, userId: string): Promise<void> {
  const result = await client.query(ViewerId, {});
  if (result.data?.viewer?.id === userId) return;
  if (result.data) refreshWhenIdle();
  dataOf(result);
  throw new TransientError(t('error.loginEnded'));
}

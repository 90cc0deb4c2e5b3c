import { graphql, ProblemFields, type ResultOf } from '../api/graphql';

export const Webhooks = graphql('query Webhooks { webhookOrigins webhooks { id url types createdAt } }');

export type Webhook = ResultOf<typeof Webhooks>['webhooks'][number];

export const Deliveries = graphql(`
  query Deliveries($webhookId: ID!, $first: Int!, $after: String) {
    page: webhookDeliveries(webhookId: $webhookId, first: $first, after: $after) {
      nodes { id type state status result body attempts createdAt attemptedAt nextAttemptAt }
      totalCount
      pageInfo { hasNextPage endCursor }
    }
  }
`);

export type Delivery = ResultOf<typeof Deliveries>['page']['nodes'][number];

export const CreateWebhook = graphql(
  `
    mutation CreateWebhook($url: String!, $types: [EventType!]) {
      createWebhook(url: $url, types: $types) { secret errors { ...ProblemFields } }
    }
  `,
  [ProblemFields],
);

export const DeleteWebhook = graphql(
  'mutation DeleteWebhook($id: ID!) { deleteWebhook(id: $id) { errors { ...ProblemFields } } }',
  [ProblemFields],
);

export const TestWebhook = graphql(
  'mutation TestWebhook($id: ID!) { testWebhook(id: $id) { errors { ...ProblemFields } } }',
  [ProblemFields],
);

export const ResendDelivery = graphql(
  'mutation ResendDelivery($id: ID!) { resendWebhookDelivery(id: $id) { errors { ...ProblemFields } } }',
  [ProblemFields],
);

import { graphql, type ResultOf } from '../api/graphql';

export const DocumentFields = graphql(`
  fragment DocumentFields on Document {
    id
    name
    description
    contentType
    size
    createdAt
    downloadUrl
    iconUrl: thumbnailUrl(size: SMALL)
    thumbnailUrl(size: MEDIUM)
    owner { id firstName lastName }
  }
`);

export type StoredDocument = ResultOf<typeof DocumentFields>;

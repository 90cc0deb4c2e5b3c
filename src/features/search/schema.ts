import { builder } from '../../graphql/builder.js';
import { lengthOfPage, PageInfo, pageArgs } from '../../graphql/connections.js';
import { type FieldCall, prices } from '../../graphql/limits/prices.js';
import { operationLoader } from '../../graphql/loaders.js';
import { DocumentFilter } from '../documents/list-schema.js';
import { DocumentType } from '../documents/schema.js';
import { maxHits } from './candidates.js';
import type { Hit, SearchResult } from './search.js';
import { maxSnippetParts, type SnippetPart } from './snippets.js';
import { maxTextLength } from './texts.js';

const priceOfSearch = 25_000;
const priceOfExcerpt = () => 100;

function priceOfText({ args }: FieldCall): number {
  return 200 + Math.min(Math.max(Number(args.length ?? 0), 0), maxTextLength) / 50;
}

const TextStatus = builder.enumType('TextStatus', {
  description: "How far the reading of a document's text has come.",
  values: {
    PENDING: { value: 'pending', description: 'It waits to be read, or is being read.' },
    READY: { value: 'ready', description: 'Its text can be fetched and searched.' },
    NONE: { value: 'none', description: 'It has no text, its type is not read, or reading is turned off.' },
    LOCKED: { value: 'locked', description: 'It cannot be opened without a password.' },
    FAILED: { value: 'failed', description: 'It is damaged, or reading it went past a limit.' },
  } as const,
});

const factsOf = operationLoader((ids, { services, scope }) => services.texts.factsOf(scope.actor, ids));
const readsFacts = { cost: { each: prices.lookup, once: prices.statement } };

builder.objectFields(DocumentType, (t) => ({
  textStatus: t.field({
    type: TextStatus,
    description: 'Whether its text has been read. It answers at once, so ask again while it is PENDING.',
    extensions: readsFacts,
    resolve: async ({ id }, _args, context) => (await factsOf(id, context)).status,
  }),
  textIsPartial: t.boolean({
    description:
      'Only part of the file is in `text` and can be searched: it is very long, or has scanned pages that were not read. False unless READY.',
    extensions: readsFacts,
    resolve: async ({ id }, _args, context) => (await factsOf(id, context)).isPartial,
  }),
  pageCount: t.int({
    nullable: true,
    description:
      'How many pages, slides or sheets it has. Null until it is read, and for a file without any.',
    extensions: readsFacts,
    resolve: async ({ id }, _args, context) => (await factsOf(id, context)).pageCount,
  }),
  text: t.string({
    nullable: true,
    description:
      'A stretch of the text that was read from it, which is empty past the end. Null unless READY.',
    extensions: { cost: { each: priceOfText } },
    args: {
      from: t.arg.int({
        required: true,
        defaultValue: 0,
        description: 'How many characters (code points) to skip.',
      }),
      length: t.arg.int({
        required: true,
        defaultValue: 100_000,
        description: `How many to return, up to ${maxTextLength.toLocaleString('en')}.`,
      }),
    },
    resolve: ({ id }, { from, length }, { services, scope }) =>
      services.texts.slice(scope.actor, id, from, length),
  }),
}));

const SnippetPartType = builder.objectRef<SnippetPart>('SnippetPart').implement({
  description: 'A piece of a snippet.',
  fields: (t) => ({
    text: t.exposeString('text', { description: 'Plain text, never markup. Escape it to show it.' }),
    match: t.exposeBoolean('match', { description: 'Whether this is what was searched for.' }),
  }),
});

const SearchHit = builder.objectRef<Hit>('SearchHit').implement({
  description: 'A document that a search found.',
  fields: (t) => ({
    document: t.expose('document', { type: DocumentType, description: 'The latest version.' }),
    snippet: t.field({
      type: [SnippetPartType],
      description:
        'A line or two around the words: from the text if they are there, and else from the description, the tags or the name.',
      extensions: { cost: { length: maxSnippetParts, shared: priceOfExcerpt } },
      resolve: async (hit) => (await hit.excerpt()).snippet,
    }),
    page: t.int({
      nullable: true,
      description: "The snippet's page, slide or sheet, from 1. Null if it is on none.",
      extensions: { cost: { shared: priceOfExcerpt } },
      resolve: async (hit) => (await hit.excerpt()).page,
    }),
  }),
});

const SearchHitConnection = builder.objectRef<SearchResult>('SearchHitConnection').implement({
  description: 'A page of hits.',
  fields: (t) => ({
    nodes: t.field({
      type: [SearchHit],
      description: 'The hits, best first.',
      extensions: { cost: { length: ({ parentArgs }) => lengthOfPage(parentArgs.first) } },
      resolve: ({ page }) => page.edges.map(({ node }) => node),
    }),
    pageInfo: t.expose('page', { type: PageInfo, description: 'How to get the next page.' }),
    totalCount: t.exposeInt('totalCount', {
      description: `How many hits there are on all pages: at most ${maxHits.toLocaleString('en')}.`,
    }),
    totalCountIsExact: t.exposeBoolean('totalCountIsExact', {
      description: 'False if the search was cut short, and more documents may match.',
    }),
  }),
});

builder.queryField('searchDocuments', (t) =>
  t.field({
    type: SearchHitConnection,
    description:
      'Searches the names, descriptions, tags and text of all that the caller may see: latest versions, outside the trash.',
    extensions: { access: 'login', admits: ['scope'], cost: { each: priceOfSearch } },
    args: {
      query: t.arg.string({
        required: true,
        description:
          'Up to 500 characters. Every word must occur, and the last may be unfinished. It takes `"a phrase"`, `-word` and `or`, and nothing is a syntax error.',
      }),
      filter: t.arg({ type: DocumentFilter, description: 'Conditions that the documents must meet.' }),
      ownerId: t.arg.id({ description: "Only this user's documents." }),
      ...pageArgs(t.arg),
    },
    resolve: (_root, args, { services, scope }) => services.search.find(scope.actor, args),
  }),
);

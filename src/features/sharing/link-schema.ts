import type { Outcome } from '../../common/errors/input-problems.js';
import { encodeSegment } from '../../common/text.js';
import { builder } from '../../graphql/builder.js';
import { Connection, connectionType, pageArgs } from '../../graphql/connections.js';
import type { Context } from '../../graphql/context.js';
import { prices } from '../../graphql/limits/prices.js';
import { operationLoader } from '../../graphql/loaders.js';
import { DeletePayload, payloadType } from '../../graphql/payloads.js';
import { never } from '../auth/tokens.js';
import { ItemType } from '../folders/schema.js';
import { sharedItem } from '../items/schema.js';
import { isFolder, itemIdOf } from '../items/selection.js';
import { PersonType } from '../users/schema.js';
import type { Link } from './link-rows.js';
import type { OpenedLink } from './link-visits.js';
import { maxLinkPasswordLength, maxLinksPerItem } from './links.js';
import { linkCacheSeconds } from './routes.js';

function urlOf(link: Link, { services, httpRequest }: Context): string {
  return `${httpRequest.baseUrl}/links/${services.links.keyOf(link)}`;
}

const readsItem = { cost: { each: prices.lookup, once: prices.statement } };

const LinkType = builder.objectRef<Link>('Link').implement({
  description:
    'Lets anyone who has it see an item, in its latest version, for as long as its maker may share the item.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'For `revokeLink`. It is not the secret.' }),
    item: t.field({
      type: ItemType,
      description: 'A folder, or the latest version of a document.',
      extensions: readsItem,
      resolve: sharedItem,
    }),
    url: t.string({
      description: 'A page for people: a preview and a download, or a folder to browse and zip.',
      extensions: { cost: { each: prices.signedUrl } },
      resolve: (link, _args, context) => urlOf(link, context),
    }),
    fileUrl: t.string({
      nullable: true,
      description: `The bytes, for an \`<img>\` on any site or for a CDN, which may keep them for ${linkCacheSeconds} seconds. Null for a folder, or with a password.`,
      extensions: readsItem,
      async resolve(link, args, context) {
        const item = link.passwordHash === null ? await sharedItem(link, args, context) : undefined;
        return item && !isFolder(item) ? `${urlOf(link, context)}/${encodeSegment(item.name)}` : null;
      },
    }),
    hasPassword: t.boolean({
      description: 'Whether it asks for a password.',
      resolve: (link) => link.passwordHash !== null,
    }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was made.' }),
    createdBy: t.field({
      type: PersonType,
      nullable: true,
      description: 'Its maker.',
      extensions: { cost: { each: prices.lookup } },
      resolve: (link, _args, { services }) => services.userQueries.byId(link.makerId),
    }),
    expiresAt: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'When it ends: as asked, or with the scoped token that made it. Null is never.',
      resolve: ({ expiresAt }) => (expiresAt < never ? expiresAt : null),
    }),
    isActive: t.boolean({
      description:
        'False while its item is in the trash, its maker may not share the item, or links are turned off.',
      resolve: (link, _args, { services }) => link.isShareable && services.links.areOn,
    }),
  }),
});

const linksOn = operationLoader((ids, { services, scope }) => services.links.on(scope.actor, ids));

builder.interfaceField(ItemType, 'links', (t) =>
  t.field({
    type: [LinkType],
    description:
      'Its own links that have not expired, without those of the folders above it. Empty without MANAGE.',
    extensions: { cost: { ...readsItem.cost, length: maxLinksPerItem } },
    resolve: (item, _args, context) => linksOn(itemIdOf(item), context),
  }),
);

const LinkPayload = payloadType<Outcome<Link>>('LinkPayload', 'The result of making a link.');
builder.objectField(LinkPayload, 'link', (t) =>
  t.field({
    type: LinkType,
    nullable: true,
    description: 'Null if there are errors.',
    resolve: ({ value }) => value,
  }),
);

const OpenLinkPayload = payloadType<Outcome<OpenedLink>>('OpenLinkPayload', 'The result of opening a link.');
builder.objectFields(OpenLinkPayload, (t) => ({
  token: t.string({
    nullable: true,
    description:
      'A bearer token for `document`, `latestDocument`, `documents`, `folder`, `folders` and `archiveUrl`. It reaches only the item, and ends with the link.',
    resolve: ({ value }) => value?.token,
  }),
  item: t.field({
    type: ItemType,
    nullable: true,
    description: 'What the link is for.',
    resolve: ({ value }) => value?.item,
  }),
}));

const LinkConnection = connectionType(LinkType, 'links');

builder.queryFields((t) => ({
  links: t.field({
    type: LinkConnection,
    description:
      "The links to the caller's items, and those that the caller made to items they still manage. Newest first.",
    extensions: { access: 'login', admits: ['scope'], cost: { each: prices.statement } },
    args: pageArgs(t.arg),
    resolve: (_root, args, { services, scope }) => new Connection(services.links.list(scope.actor, args)),
  }),
  linksEnabled: t.boolean({
    description: 'Whether links can be made and used on this server. Needs no login.',
    extensions: { access: 'public' },
    resolve: (_root, _args, { services }) => services.links.areOn,
  }),
}));

builder.mutationFields((t) => ({
  createLink: t.field({
    type: LinkPayload,
    description: `Makes a link. It needs MANAGE, and an item can have ${maxLinksPerItem}.`,
    extensions: { access: 'login', admits: ['scope'], cost: { once: prices.password } },
    args: {
      itemId: t.arg.id({ required: true, description: 'A folder, a series, or any of its versions.' }),
      password: t.arg.string({
        description: `Of up to ${maxLinkPasswordLength} characters. None by default.`,
      }),
      expiresAt: t.arg({ type: 'DateTime', description: 'Never by default.' }),
    },
    resolve: (_root, args, { services, scope }) => services.links.create(scope.actor, args),
  }),
  revokeLink: t.field({
    type: DeletePayload,
    description:
      'Ends a link at once, with the URLs that were made through it. For its maker, and those with MANAGE.',
    extensions: { access: 'login', admits: ['scope'] },
    args: { id: t.arg.id({ required: true, description: "The link's id." }) },
    resolve: (_root, { id }, { services, scope }) => services.links.revoke(scope.actor, id),
  }),
  openLink: t.field({
    type: OpenLinkPayload,
    description:
      'What the page of a link does first. Needs no login. It gives REQUIRED if a password is missing, and guesses at that are limited.',
    extensions: { access: 'public', cost: { once: prices.password } },
    args: {
      key: t.arg.string({ required: true, description: "The last segment of the link's `url`." }),
      password: t.arg.string({ description: 'If the link has one.' }),
    },
    async resolve(_root, { key, password }, { services, scope, httpRequest }) {
      const outcome = await services.linkVisits.open(httpRequest.clientAddress, key, password ?? undefined);
      if (outcome.value) scope.caller = { user: outcome.value.holder };
      return outcome;
    },
  }),
}));

import {
  Copy,
  Download,
  FolderInput,
  Inbox,
  Link2,
  Link2Off,
  Pencil,
  Tag,
  Trash2,
  UserPlus,
} from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useClient } from 'urql';
import { dataOf } from '../api/errors';
import { graphql } from '../api/graphql';
import { useSession } from '../auth/session';
import type { StoredDocument } from '../documents/document';
import { RenameDialog } from '../documents/RenameDialog';
import { RevokeDialog } from '../documents/RevokeDialog';
import { downloadZip, ZipPartsDialog } from '../exports/zip';
import { NewFolderDialog, RenameFolderDialog } from '../folders/dialogs';
import type { StoredFolder } from '../folders/folder';
import { type Destination, type Place, usePlaces } from '../folders/place';
import { t } from '../i18n/messages';
import { type Access, can } from '../sharing/access';
import type { ShareTab } from '../sharing/ShareDialog';
import { copyText, download } from '../ui/browser';
import type { MenuItem } from '../ui/Menu';
import { toast, toastFailure } from '../ui/Toasts';
import { copyItems, isIn, moveItems, toastProblems, trashItems } from './changes';
import { type Item, type ItemSummary, idsOf, isFolder, maxIds, nameItems } from './item';

const FreshLink = graphql(
  'query FreshLink($id: ID!) { document(id: $id) { downloadUrl(expiresIn: 86400) } }',
);

export type Actions = ReturnType<typeof useActions>;

/** The entries, if the viewer has that access to every one of the items. */
const needing = (access: Access, items: ItemSummary[], ...entries: MenuItem[]) =>
  items.every((item) => can(access, item)) ? entries : [];

/** Everything that the viewer may do to folders and documents. Render `dialog`. */
export function useActions({ onTrashed }: { onTrashed(ids: string[]): void }) {
  const client = useClient();
  const { viewer } = useSession();
  const { canMove, isGuestOf } = usePlaces();
  const [dialog, setDialog] = useState<ReactNode>();
  const onClose = () => setDialog(undefined);

  /** For a dialog that is fetched when it is first wanted. */
  function show<Module>(loading: Promise<Module>, render: (module: Module) => ReactNode): void {
    loading.then(
      (module) => setDialog(render(module)),
      () => toast(t('error.partNotLoaded'), { failed: true }),
    );
  }

  async function freshLink(id: string): Promise<string> {
    const { document } = dataOf(await client.query(FreshLink, { id }));
    if (!document) throw new Error(t('document.deleted'));
    return document.downloadUrl;
  }

  function copyLink({ id }: StoredDocument): void {
    copyText(freshLink(id)).then(() => toast(t('temporaryLinks.copied')), toastFailure);
  }

  function zip(items: ItemSummary[]): void {
    if (items.length > maxIds) setDialog(<ZipPartsDialog {...{ items, onClose }} />);
    else downloadZip(client, items).catch(toastFailure);
  }

  /** Moves stay with the items' owner. Copies go among the viewer's own, or into a folder shared with them. */
  function askWhere(verb: 'move' | 'copy', items: ItemSummary[]): void {
    const [put, ownerId] = verb === 'move' ? [moveItems, items[0]?.owner.id] : [copyItems, viewer.id];
    const hasOneOwner = items.every(({ owner }) => owner.id === ownerId);
    if (!ownerId || (verb === 'move' && !hasOneOwner)) {
      toast(t('action.severalOwners'), { failed: true });
      return;
    }
    const firstFolderId = items[0]?.folder?.id ?? null;
    const areTogether = hasOneOwner && items.every((item) => isIn(item, firstFolderId));
    // A guest cannot begin at the owner's top.
    const startsThere = areTogether || isGuestOf(ownerId);
    show(import('../folders/DestinationDialog'), ({ DestinationDialog }) => (
      <DestinationDialog
        title={t(verb === 'move' ? 'action.moveTitle' : 'action.copyTitle', { items: nameItems(items) })}
        action={t(verb === 'move' ? 'action.moveHere' : 'action.copyHere')}
        start={{ ownerId, folderId: startsThere ? firstFolderId : null }}
        anyOwner={verb === 'copy'}
        excluded={new Set(idsOf(items))}
        onChoose={(destination) => put(client, items, destination)}
        onClose={onClose}
      />
    ));
  }

  function share(item: ItemSummary, tab: ShareTab = 'people'): void {
    show(import('../sharing/ShareDialog'), ({ ShareDialog }) => (
      <ShareDialog {...{ item, onClose }} initialTab={tab} />
    ));
  }

  const sharing = (item: ItemSummary): MenuItem[] =>
    needing('MANAGE', [item], {
      label: t('common.share'),
      icon: UserPlus,
      isProminent: true,
      run: () => share(item),
    });
  const organising = (items: ItemSummary[]): MenuItem[] => [
    ...(items.every(canMove)
      ? [{ label: t('action.move'), icon: FolderInput, run: () => askWhere('move', items) }]
      : []),
    { label: t('action.copy'), icon: Copy, run: () => askWhere('copy', items) },
    ...needing('EDIT', items, {
      label: t('action.tag'),
      icon: Tag,
      run: () => show(import('./TagDialog'), ({ TagDialog }) => <TagDialog {...{ items, onClose }} />),
    }),
  ];
  const zipping = (items: ItemSummary[]): MenuItem => ({
    label: t('action.zip'),
    icon: Download,
    run: () => zip(items),
  });
  const deleting = (items: ItemSummary[], label = t('common.delete')): MenuItem[] =>
    needing('EDIT', items, {
      label,
      icon: Trash2,
      danger: true,
      isProminent: true,
      run: async () => onTrashed(idsOf(await trashItems(client, items))),
    });
  const renaming = (item: Item, form: ReactNode): MenuItem[] =>
    needing('EDIT', [item], { label: t('common.rename'), icon: Pencil, run: () => setDialog(form) });

  const folderMenu = (folder: StoredFolder): MenuItem[] => [
    zipping([folder]),
    ...sharing(folder),
    ...needing('MANAGE', [folder], {
      label: t('request.action'),
      icon: Inbox,
      run: () => share(folder, 'requests'),
    }),
    ...renaming(folder, <RenameFolderDialog {...{ folder, onClose }} />),
    ...organising([folder]),
    ...deleting([folder]),
  ];

  const documentMenu = (document: StoredDocument): MenuItem[] => [
    { label: t('common.download'), icon: Download, run: () => download(document.downloadUrl) },
    ...sharing(document),
    { label: t('temporaryLinks.copy'), icon: Link2, run: () => copyLink(document) },
    ...renaming(document, <RenameDialog {...{ document, onClose }} />),
    ...organising([document]),
    ...needing('MANAGE', [document], {
      label: t('temporaryLinks.revoke'),
      icon: Link2Off,
      run: () => setDialog(<RevokeDialog {...{ document, onClose }} />),
    }),
    ...deleting([document]),
  ];

  return {
    dialog,
    share,
    menuOf: (item: Item) => (isFolder(item) ? folderMenu(item) : documentMenu(item)),
    menuOfSelection: (items: ItemSummary[]) => [
      zipping(items),
      ...organising(items),
      ...deleting(items, t('action.deleteSelected')),
    ],
    move: (items: ItemSummary[], to: Destination) => moveItems(client, items, to).then(toastProblems),
    newFolder: ({ owner, folder }: Place) =>
      setDialog(
        <NewFolderDialog
          ownerId={owner.id}
          parentId={folder?.id ?? null}
          onCreated={({ name }) => toast(t('folder.created', { name }))}
          onClose={onClose}
        />,
      ),
  };
}

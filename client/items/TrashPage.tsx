import { Trash2, Undo2 } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import { useClient } from 'urql';
import { useParams } from 'wouter';
import { dataOf } from '../api/errors';
import { graphql, ProblemFields } from '../api/graphql';
import { useLiveQuery } from '../api/use-live-query';
import { loadAll, maxPageSize, pageSize, usePages } from '../api/use-pages';
import { useSession } from '../auth/session';
import { usePlaces } from '../folders/place';
import { t } from '../i18n/messages';
import { can } from '../sharing/access';
import { FormDialog } from '../ui/Dialog';
import type { SubmitHandler } from '../ui/Form';
import { formatBytes, formatPeriod } from '../ui/format';
import type { MenuItem } from '../ui/Menu';
import { PagedList } from '../ui/PagedList';
import { PageHeader } from '../ui/PageHeader';
import { ParentLink } from '../ui/ParentLink';
import { Failure, Loading, Notice } from '../ui/states';
import { toast } from '../ui/Toasts';
import { NoSuchUser } from '../users/NoSuchUser';
import { type User, UserFields } from '../users/user';
import { deleteForGood, restoreItems, toastProblems } from './changes';
import { type ItemSummary, isFolder, nameItems } from './item';
import { SelectionBar } from './SelectionBar';
import { Trash, TrashTable } from './TrashTable';
import { useSelection } from './use-selection';

const TrashOwner = graphql(
  'query TrashOwner($id: ID!) { user(id: $id) { ...UserFields trashUsed } uploadPolicy { trashLifetime } }',
  [UserFields],
);

const EmptyTrash = graphql(
  'mutation EmptyTrash($ownerId: ID) { emptyTrash(ownerId: $ownerId) { errors { ...ProblemFields } } }',
  [ProblemFields],
);

export function TrashPage() {
  const { viewer } = useSession();
  const { userId = viewer.id } = useParams();
  const { data, error } = useLiveQuery(TrashOwner, { id: userId });
  if (data?.user === null) return <NoSuchUser />;
  if (data?.user.id !== userId) return error ? <Failure error={error} /> : <Loading />;
  return <OwnersTrash key={userId} owner={data.user} lifetime={data.uploadPolicy.trashLifetime} />;
}

function OwnersTrash({ owner, lifetime }: { owner: User & { trashUsed: number }; lifetime: number }) {
  const client = useClient();
  const { viewer } = useSession();
  const { urlOf, topNameOf } = usePlaces();
  const ownerId = owner.id;
  const [dialog, setDialog] = useState<ReactNode>();

  // Asked for without an owner, one's own trash also has what one deleted of others' items.
  const named = ownerId === viewer.id ? null : ownerId;
  const page = useCallback(
    (after: string | null, first = pageSize) => client.query(Trash, { ownerId: named, first, after }),
    [client, named],
  );
  const pages = usePages(page);
  const isOwn = (item: ItemSummary) => item.owner.id === ownerId;
  const hasOwn = pages.hasMore || (pages.nodes?.some(isOwn) ?? false);
  const hasOthers = !(pages.nodes?.every(isOwn) ?? true);
  const selection = useSelection(
    pages,
    useCallback((signal: AbortSignal) => loadAll((after) => page(after, maxPageSize), signal), [page]),
  );

  const confirm = (title: string, action: string, text: string, onSubmit: SubmitHandler) =>
    setDialog(
      <FormDialog {...{ title, action, onSubmit }} danger onClose={() => setDialog(undefined)}>
        <p className="long-name">{text}</p>
      </FormDialog>,
    );

  const emptyTrash: SubmitHandler = async () => {
    const { errors } = dataOf(await client.mutation(EmptyTrash, { ownerId })).emptyTrash;
    if (errors.length === 0) toast(hasOthers ? t('trash.emptiedOwn') : t('trash.emptied'));
    return errors;
  };

  const deleting = (items: ItemSummary[]): MenuItem => ({
    label: t('trash.delete'),
    icon: Trash2,
    danger: true,
    run() {
      const text = t(items.some(isFolder) ? 'trash.deleteFoldersText' : 'trash.deleteText', {
        items: nameItems(items),
        count: items.length,
      });
      confirm(t('trash.deleteTitle'), t('trash.delete'), text, () => deleteForGood(client, items));
    },
  });
  const actionsOn = (items: ItemSummary[]): MenuItem[] => [
    { label: t('trash.restore'), icon: Undo2, run: () => restoreItems(client, items).then(toastProblems) },
    ...(items.every((item) => can('MANAGE', item)) ? [deleting(items)] : []),
  ];

  return (
    <>
      <PageHeader
        title={t('nav.trash')}
        subtitle={t('trash.subtitle', { period: formatPeriod(lifetime) })}
        breadcrumbs={ownerId !== viewer.id && <ParentLink href={urlOf(ownerId)} label={topNameOf(owner)} />}
      >
        {hasOwn && (
          <button
            type="button"
            className="button destructive"
            onClick={() =>
              confirm(
                t('trash.emptyTitle'),
                t('trash.empty'),
                t(hasOthers ? 'trash.emptyOwnText' : 'trash.emptyText'),
                emptyTrash,
              )
            }
          >
            <Trash2 /> {t('trash.empty')}
          </button>
        )}
      </PageHeader>
      <PagedList
        pages={pages}
        empty={<Notice icon={Trash2} title={t('trash.none')} text={t('trash.noneText')} />}
      >
        {(items) => (
          <>
            <SelectionBar
              {...{ pages, selection }}
              summary={t(hasOthers ? 'trash.summaryOwn' : 'trash.summary', {
                count: pages.totalCount,
                size: formatBytes(owner.trashUsed),
              })}
              actions={actionsOn(selection.selected)}
            />
            <TrashTable {...{ items, selection, actionsOn, lifetime }} />
          </>
        )}
      </PagedList>
      {dialog}
    </>
  );
}

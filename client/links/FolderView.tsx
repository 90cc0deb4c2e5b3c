import { Download, FolderOpen, FolderX } from 'lucide-react';
import { useCallback, useEffect, useRef } from 'react';
import { useClient } from 'urql';
import { useLiveQuery } from '../api/use-live-query';
import { pageSize, useJoinedPages, usePages } from '../api/use-pages';
import { Breadcrumbs } from '../folders/Breadcrumbs';
import { t } from '../i18n/messages';
import { useLateThumbnails } from '../pictures/use-late-thumbnails';
import { formatContents } from '../ui/format';
import { PagedList } from '../ui/PagedList';
import { PageHeader } from '../ui/PageHeader';
import { useSearchParams } from '../ui/search-params';
import { Failure, Loading, Notice } from '../ui/states';
import { DocumentPreview } from './DocumentView';
import { FolderLink, FolderTable } from './FolderTable';
import { LinkEnded } from './LinkEnded';
import { LinkedDocuments, LinkedFolder, LinkedFolders } from './operations';
import { useDownloads } from './use-downloads';

/** The page of a link to a folder. Its state is in the query, as any longer path is the address of a file. */
export function FolderView({ rootId }: { rootId: string }) {
  const folderId = useSearchParams().get('folder') || rootId;
  const top = useRef<HTMLDivElement>(null);
  const lastId = useRef(folderId);

  // As a page load would, another folder begins at its top, for the eye and for the keyboard.
  useEffect(() => {
    if (lastId.current === folderId) return;
    lastId.current = folderId;
    top.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [folderId]);

  return (
    <div ref={top} tabIndex={-1}>
      <Contents key={folderId} {...{ folderId, rootId }} />
    </div>
  );
}

function Contents({ folderId, rootId }: { folderId: string; rootId: string }) {
  const client = useClient();
  const { saveFolder } = useDownloads();
  const openId = useSearchParams().get('open');
  const { data, error } = useLiveQuery(LinkedFolder, { id: folderId });
  const folders = usePages(
    useCallback(
      (after: string | null) => client.query(LinkedFolders, { folderId, first: pageSize, after }),
      [client, folderId],
    ),
  );
  const documents = usePages(
    useCallback(
      (after: string | null) => client.query(LinkedDocuments, { folderId, first: pageSize, after }),
      [client, folderId],
    ),
  );
  const items = useJoinedPages(folders, documents);
  useLateThumbnails(documents.nodes ?? []);

  if (!data) return error ? <Failure error={error} /> : <Loading />;
  const { folder } = data;
  if (!folder && folderId === rootId) return <LinkEnded />;
  if (!folder) {
    return (
      <Notice icon={FolderX} title={t('folder.gone')} text={t('link.folderGoneText')}>
        <FolderLink id="" className="button">
          {t('link.goToTop')}
        </FolderLink>
      </Notice>
    );
  }

  // The server gives no folder above the link's own.
  const [top, ...path] = folder.ancestors;
  return (
    <>
      <PageHeader
        title={folder.name}
        subtitle={items.nodes ? formatContents(folders.totalCount, documents.totalCount) : '…'}
        breadcrumbs={
          top && (
            <Breadcrumbs top={top.name} path={path}>
              {({ folderId, name }) => (
                <FolderLink id={folderId ?? ''} title={name}>
                  {name}
                </FolderLink>
              )}
            </Breadcrumbs>
          )
        }
      >
        {items.nodes?.length !== 0 && (
          <button type="button" className="button primary" onClick={() => saveFolder(folder.id)}>
            <Download /> {t('link.zipAll')}
          </button>
        )}
      </PageHeader>
      <PagedList
        pages={items}
        empty={<Notice icon={FolderOpen} title={t('folder.empty')} text={t('link.emptyText')} />}
      >
        {(nodes) => <FolderTable items={nodes} />}
      </PagedList>
      {openId && <DocumentPreview seriesId={openId} pages={documents} />}
    </>
  );
}

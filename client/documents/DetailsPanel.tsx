import type { ReactNode } from 'react';
import { useClient } from 'urql';
import { History } from '../events/History';
import { Location } from '../folders/Location';
import { t } from '../i18n/messages';
import { tagDocuments, toastProblems } from '../items/changes';
import type { Actions } from '../items/use-actions';
import { can } from '../sharing/access';
import { formatBytes, formatMoment, formatNumber, fullName } from '../ui/format';
import { IconButton } from '../ui/IconButton';
import { Menu } from '../ui/Menu';
import { Versions } from '../versions/Versions';
import { Description } from './Description';
import type { DetailedDocument } from './document';
import { kindOf } from './kinds';
import { TagInput, TagList } from './tags';

export function DetailsPanel({ document, actions }: { document: DetailedDocument; actions: Actions }) {
  const client = useClient();
  const { width, height, modifiedAt, takenAt, pageCount } = document;
  const [download, ...rest] = actions.menuOf(document);
  const buttons = rest.filter(({ isProminent }) => isProminent);
  const others = rest.filter((action) => !buttons.includes(action));
  const changeTags = (changes: Parameters<typeof tagDocuments>[2]) =>
    tagDocuments(client, [document], changes).then(toastProblems);

  const facts: Fact[] = [
    [t('details.location'), <Location key="location" item={document} />],
    [t('common.type'), document.contentType],
    [t('common.size'), formatBytes(document.size)],
    [t('details.dimensions'), width && height ? `${width} × ${height}` : null],
    [
      t('details.pages', { kind: kindOf(document.contentType) }),
      pageCount === null ? null : formatNumber(pageCount),
    ],
    [t('details.search'), searchNoteOf(document)],
    [t('details.taken'), takenAt && formatMoment(takenAt)],
    [t('details.modified'), modifiedAt && formatMoment(modifiedAt)],
    [t('details.uploaded'), formatMoment(document.createdAt)],
    [t('common.owner'), fullName(document.owner)],
    ['SHA-256', <code key="sha256">{document.sha256}</code>],
  ];
  const metadata = Object.entries(document.metadata).map(
    ([key, value]): Fact => [
      key,
      typeof value === 'string' ? value : <code>{JSON.stringify(value, null, 2)}</code>,
    ],
  );

  return (
    <>
      <div className="row">
        {download && (
          <button type="button" className="button primary" onClick={download.run}>
            <download.icon /> {download.label}
          </button>
        )}
        {buttons.map(({ icon, label, run }) => (
          <IconButton key={label} {...{ icon, label }} onClick={run} />
        ))}
        <Menu label={t('details.more')} items={others} />
      </div>
      {can('EDIT', document) ? (
        <section aria-label={t('details.labels')}>
          <Description document={document} />
          <TagInput ownerId={document.owner.id} onAdd={(tag) => changeTags({ add: [tag] })} />
          <TagList tags={document.tags} onRemove={(tag) => changeTags({ remove: [tag] })} />
        </section>
      ) : (
        (document.description || document.tags.length > 0) && (
          <section aria-label={t('details.labels')}>
            {document.description && <p className="description">{document.description}</p>}
            <TagList tags={document.tags} />
          </section>
        )
      )}
      {document.version > 1 && (
        <Section title={t('details.versions')}>
          <Versions latest={document} />
        </Section>
      )}
      <Section title={t('details.title')}>
        <Facts facts={facts.filter(([, value]) => value)} />
      </Section>
      {metadata.length > 0 && (
        <Section title={t('details.metadata')}>
          <Facts facts={metadata} />
        </Section>
      )}
      <Section title={t('details.history')}>
        <History seriesId={document.seriesId} />
      </Section>
    </>
  );
}

/** Says why words that are in the file may not find it. */
function searchNoteOf({ textStatus, textIsPartial }: DetailedDocument): string | undefined {
  return {
    PENDING: t('details.textPending'),
    READY: textIsPartial ? t('details.textPartial') : undefined,
    NONE: undefined,
    LOCKED: t('details.textLocked'),
    FAILED: t('details.textFailed'),
  }[textStatus];
}

function Section({ title, children }: { title: string; children: ReactNode }) {
  return (
    <section aria-label={title}>
      <h3>{title}</h3>
      {children}
    </section>
  );
}

type Fact = [term: string, value: ReactNode];

function Facts({ facts }: { facts: Fact[] }) {
  return (
    <dl>
      {facts.map(([term, value]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

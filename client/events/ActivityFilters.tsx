import { UserRound, X } from 'lucide-react';
import { useState } from 'react';
import { graphql } from '../api/graphql';
import { useLiveQuery } from '../api/use-live-query';
import { t } from '../i18n/messages';
import { Chooser } from '../ui/Chooser';
import { Dialog } from '../ui/Dialog';
import { Input, Select } from '../ui/fields';
import { fullName } from '../ui/format';
import { IconButton } from '../ui/IconButton';
import { LongName } from '../ui/LongName';
import { setSearchParams } from '../ui/search-params';
import { PeopleSearch } from '../users/PeopleSearch';
import { type ActivityView, noFilters } from './activity-view';
import { eventLabels, eventTypes } from './event-types';

const ActorName = graphql('query ActorName($id: ID!) { user(id: $id) { id firstName lastName } }');

export function ActivityFilters({ view, itemName }: { view: ActivityView; itemName: string | undefined }) {
  const onChange = ({ target }: { target: { name: string; value: string } }) =>
    setSearchParams({ [target.name]: target.value });
  return (
    <search>
      <div className="filters activity-filters">
        <PersonChoice userId={view.person} />
        <Select name="kind" label={t('activity.kind')} value={view.kind ?? ''} onChange={onChange}>
          <option value="">{t('activity.allKinds')}</option>
          {eventTypes.map((type) => (
            <option key={type} value={type}>
              {t(eventLabels[type])}
            </option>
          ))}
        </Select>
        <Input name="from" label={t('activity.from')} type="date" value={view.from} onChange={onChange} />
        <Input name="to" label={t('activity.until')} type="date" value={view.to} onChange={onChange} />
        {view.isFiltered && (
          <button type="button" className="link" onClick={() => setSearchParams(noFilters)}>
            {t('common.clearFilters')}
          </button>
        )}
      </div>
      {view.item && (
        <p className="row item-filter">
          <span className="hint">{t('activity.onlyAbout')}</span>
          <strong>
            <LongName name={itemName ?? t('activity.oneItem')} />
          </strong>
          <IconButton icon={X} label={t('activity.allItems')} onClick={() => setSearchParams({ item: '' })} />
        </p>
      )}
    </search>
  );
}

function PersonChoice({ userId }: { userId: string }) {
  const [choosing, setChoosing] = useState(false);
  function choose(person: string): void {
    setSearchParams({ person });
    setChoosing(false);
  }
  return (
    <>
      <Chooser label={t('activity.person')} icon={UserRound} onClick={() => setChoosing(true)}>
        {userId ? <UserName key={userId} id={userId} /> : t('activity.anyone')}
      </Chooser>
      {choosing && (
        <Dialog title={t('activity.whose')} onClose={() => setChoosing(false)}>
          <div className="form">
            <PeopleSearch
              label={t('activity.findPerson')}
              disabledReason={() => false}
              onChoose={({ id }) => choose(id)}
            />
            <div className="form-actions">
              <button type="button" className="button" onClick={() => choose('')}>
                {t('activity.anyones')}
              </button>
            </div>
          </div>
        </Dialog>
      )}
    </>
  );
}

function UserName({ id }: { id: string }) {
  const { data } = useLiveQuery(ActorName, { id });
  if (!data) return '…';
  return data.user ? fullName(data.user) : t('activity.deletedUser');
}

import { Contact, X } from 'lucide-react';
import { useCallback, useRef } from 'react';
import { useClient } from 'urql';
import { dataOf } from '../api/errors';
import { useLiveQuery } from '../api/use-live-query';
import { pageSize, usePages } from '../api/use-pages';
import { t } from '../i18n/messages';
import { fullName } from '../ui/format';
import { IconButton } from '../ui/IconButton';
import { Menu } from '../ui/Menu';
import { NoSuch } from '../ui/NoSuch';
import { PagedList } from '../ui/PagedList';
import { PageHeader } from '../ui/PageHeader';
import { ParentLink } from '../ui/ParentLink';
import { Failure, Loading, Notice } from '../ui/states';
import { toast, toastFailure } from '../ui/Toasts';
import { PeopleSearch, PersonLabel } from '../users/PeopleSearch';
import type { Person } from '../users/person';
import { useGroupActions } from './dialogs';
import { GroupMembers, GroupName, UpdateGroup } from './operations';

export function GroupPage({ params: { groupId: id } }: { params: { groupId: string } }) {
  const client = useClient();
  const { data, error } = useLiveQuery(GroupName, { id });
  const { menuOf, dialog } = useGroupActions();
  const list = useRef<HTMLDivElement>(null);
  const pages = usePages(
    useCallback(
      (after: string | null) => client.query(GroupMembers, { id, first: pageSize, after }),
      [client, id],
    ),
  );

  async function change(members: { add: string[] } | { remove: string[] }): Promise<void> {
    const [problem] = dataOf(await client.mutation(UpdateGroup, { id, ...members })).updateGroup.errors;
    if (problem) throw new Error(problem.message);
  }
  async function add(person: Person): Promise<void> {
    await change({ add: [person.id] });
    toast(t('group.added', { name: fullName(person) }));
  }
  async function remove(person: Person): Promise<void> {
    await change({ remove: [person.id] });
    toast(t('common.removed', { name: fullName(person) }), { undo: () => add(person) });
    // The button goes with its row, and the keyboard's focus would go with it.
    list.current?.focus({ preventScroll: true });
  }

  if (!data) return error ? <Failure error={error} /> : <Loading />;
  if (!data.group) return <NoSuch title={t('group.gone')} action={t('group.goToList')} list="/groups" />;
  return (
    <>
      <PageHeader
        title={data.group.name}
        subtitle={pages.nodes ? t('count.members', { count: pages.totalCount }) : '…'}
        menu={<Menu label={t('group.actions')} items={menuOf(data.group)} />}
        breadcrumbs={<ParentLink href="/groups" label={t('nav.groups')} />}
      />
      <div className="group-members">
        {data.group.claimValue !== null && (
          <p className="hint long-name">{t('group.followsClaim', { value: data.group.claimValue })}</p>
        )}
        <PeopleSearch
          label={t('group.addMember')}
          disabledReason={(person) =>
            Boolean(pages.nodes?.some((member) => member.id === person.id)) && t('group.alreadyMember')
          }
          onChoose={(person) => add(person).catch(toastFailure)}
        />
        <div ref={list} tabIndex={-1}>
          <PagedList
            pages={pages}
            empty={<Notice icon={Contact} title={t('group.noMembers')} text={t('group.noMembersText')} />}
          >
            {(members) => (
              <ul aria-label={t('group.members')}>
                {members.map((person) => (
                  <li key={person.id} className="person">
                    <PersonLabel person={person} />
                    <IconButton
                      icon={X}
                      label={t('common.removeNamed', { name: fullName(person) })}
                      onClick={() => remove(person).catch(toastFailure)}
                    />
                  </li>
                ))}
              </ul>
            )}
          </PagedList>
        </div>
      </div>
      {dialog}
    </>
  );
}

import { Plus } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import { useClient } from 'urql';
import { dataOf } from '../api/errors';
import { graphql } from '../api/graphql';
import { useLiveQuery } from '../api/use-live-query';
import { type MessageId, t } from '../i18n/messages';
import { toastProblems } from '../items/changes';
import { Form, Submit, type SubmitHandler } from '../ui/Form';
import { Input, Select } from '../ui/fields';
import { typingPause } from '../ui/SearchBox';
import { toastFailure } from '../ui/Toasts';
import { People } from '../users/person';
import { type Access, accessOf } from './access';
import { AccessOptions, GranteeLabel } from './GrantList';
import { type Grantee, grant, idOf } from './grants';
import type { SharedItem } from './sharing-query';

const OwnGroups = graphql('query OwnGroups { groups { id name } }');

/** Offered before anything is typed. */
const maxGroupsOffered = 6;

const explanations: Record<Access, MessageId> = {
  VIEW: 'access.viewHint',
  EDIT: 'access.editHint',
  MANAGE: 'access.manageHint',
};

export function AddPeople({ item }: { item: SharedItem }) {
  const client = useClient();
  const input = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState('');
  const [access, setAccess] = useState<Access>('VIEW');
  const [found, setFound] = useState<{ search: string; people: Grantee[] }>();
  const search = typed.trim();

  async function findPeople(): Promise<Grantee[]> {
    const { people } = dataOf(await client.query(People, { search }));
    return people.map((person) => ({ person, group: null }));
  }
  useEffect(() => {
    if (!search) return;
    let isCurrent = true;
    // A failure shows when the form is submitted.
    const look = () =>
      findPeople().then(
        (people) => isCurrent && setFound({ search, people }),
        () => {},
      );
    const timer = setTimeout(look, typingPause);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [search]);

  const groups = (useLiveQuery(OwnGroups, {}).data?.groups ?? [])
    .filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
    .map((group): Grantee => ({ person: null, group }));
  const present = new Set([item.ownerProfile.id, ...item.grants.map(idOf)]);
  const isNew = (grantee: Grantee) => !present.has(idOf(grantee));
  const matches = [...(found?.search === search ? found.people : []), ...groups].filter(isNew);

  async function add(grantee: Grantee) {
    const problems = await grant(client, item.id, grantee, access);
    if (problems.length > 0) return problems;
    setTyped('');
    // The button that was pressed goes.
    input.current?.focus();
    return [];
  }
  const pick = (grantee: Grantee) => () => add(grantee).then(toastProblems, toastFailure);

  const submit: SubmitHandler = async () => {
    const problem = (message: string) => [{ message, field: ['search'] }];
    if (!search) return problem(t('share.enterSomeone'));
    const all = [...(await findPeople()), ...groups];
    const exact = all.filter(
      ({ person, group }) => (person?.ssoId ?? group?.name)?.toLowerCase() === search.toLowerCase(),
    );
    // A member can take another's email for their user name, so for an address the name decides nothing.
    const [only, other] = exact.length > 0 && !search.includes('@') ? exact : all;
    if (!only) return problem(t('share.nobodyFound'));
    if (other) return problem(t('share.severalFound'));
    return isNew(only) ? add(only) : problem(t('share.hasAccess'));
  };

  return (
    <Form onSubmit={submit} typed={typed}>
      <Input
        ref={input}
        name="search"
        label={t('share.who')}
        hint={t('share.whoHint')}
        autoComplete="off"
        autoCapitalize="none"
        spellCheck={false}
        maxLength={200}
        value={typed}
        onChange={(event) => setTyped(event.target.value)}
      />
      <div className="grant-level">
        <Select
          name="access"
          label={t('access.label')}
          value={access}
          onChange={({ target }) => setAccess(accessOf(target.value))}
        >
          <AccessOptions />
        </Select>
        <Submit>{t('common.add')}</Submit>
        <p className="hint">{t(explanations[access])}</p>
      </div>
      <p className="visually-hidden" role="status">
        {found?.search === search && t('share.found', { count: matches.length })}
      </p>
      {search && matches.length > 0 && (
        <ul className="matches" aria-label={t('share.matches')}>
          {matches.map((grantee) => (
            <li key={idOf(grantee)}>
              <button type="button" onClick={pick(grantee)}>
                <GranteeLabel grantee={grantee} />
                <Plus role="img" aria-label={t('common.add')} />
              </button>
            </li>
          ))}
        </ul>
      )}
      {!search && matches.length > 0 && (
        <ul className="offered-groups" aria-label={t('share.groupsToAdd')}>
          {matches.slice(0, maxGroupsOffered).map((grantee) => (
            <li key={idOf(grantee)}>
              <button type="button" className="button" onClick={pick(grantee)}>
                <Plus role="img" aria-label={t('common.add')} />
                <span className="truncate">{grantee.group?.name}</span>
              </button>
            </li>
          ))}
        </ul>
      )}
    </Form>
  );
}

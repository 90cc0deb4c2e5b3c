import { Search } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import { errorMessage } from '../api/errors';
import { useLiveQuery } from '../api/use-live-query';
import { t } from '../i18n/messages';
import { Avatar } from '../pictures/Avatar';
import { fullName } from '../ui/format';
import { typingPause } from '../ui/SearchBox';
import { People, type Person } from './person';

interface Props {
  label: string;
  /** Why someone cannot be chosen, if so. */
  disabledReason(person: Person): string | false;
  onChoose(person: Person): void;
}

/** Finds users by name or email, for an admin to choose one. */
export function PeopleSearch({ label, ...choice }: Props) {
  const input = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState('');
  const [search, setSearch] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim()), typingPause);
    return () => clearTimeout(timer);
  }, [typed]);

  function choose(person: Person) {
    setTyped('');
    input.current?.focus();
    choice.onChoose(person);
  }

  return (
    <div className="people-search">
      <div className="search">
        <Search />
        <input
          ref={input}
          type="search"
          aria-label={label}
          placeholder={label}
          maxLength={200}
          autoComplete="off"
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
          // Enter would send a form around this before anyone is chosen.
          onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
        />
      </div>
      {typed && search && (
        <Matches search={search} disabledReason={choice.disabledReason} onChoose={choose} />
      )}
    </div>
  );
}

function Matches({ search, disabledReason, onChoose }: Omit<Props, 'label'> & { search: string }) {
  const { data, error } = useLiveQuery(People, { search });
  if (error || !data?.people.length) {
    const state = data ? t('people.noMatch') : t('people.searching');
    return (
      <p className={error ? 'problem' : 'hint'} role="status">
        {error ? errorMessage(error) : state}
      </p>
    );
  }
  return (
    <ul aria-label={t('people.matches')}>
      {data.people.map((person) => (
        <li key={person.id}>
          <button
            type="button"
            className="person"
            aria-disabled={Boolean(disabledReason(person))}
            onClick={() => disabledReason(person) || onChoose(person)}
          >
            <PersonLabel person={person} />
            <span className="hint">{disabledReason(person)}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}

export function PersonLabel({ person }: { person: Person }) {
  return (
    <>
      <Avatar user={person} />
      <span className="stack">
        <strong className="truncate">{fullName(person)}</strong>
        <span className="hint truncate">{person.ssoId}</span>
      </span>
    </>
  );
}

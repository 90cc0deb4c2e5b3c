import { useState } from 'react';
import { useClient } from 'urql';
import { dataOf } from '../api/errors';
import { useSession } from '../auth/session';
import { rich, t } from '../i18n/messages';
import { FormDialog } from '../ui/Dialog';
import type { SubmitHandler } from '../ui/Form';
import { formatBytes, fullName } from '../ui/format';
import { toast } from '../ui/Toasts';
import type { UserDialogProps } from './dialogs';
import { DeleteUser } from './operations';
import { PeopleSearch, PersonLabel } from './PeopleSearch';
import type { Person } from './person';

export function DeleteUserDialog({ user, onClose }: UserDialogProps) {
  const client = useClient();
  const { viewer } = useSession();
  const [isPassedOn, setPassedOn] = useState(false);
  const [chosen, setChosen] = useState<Person>();
  const heir = isPassedOn ? chosen : undefined;
  const name = fullName(user);

  const remove: SubmitHandler = async () => {
    if (isPassedOn && !heir) return [{ field: [], message: t('user.chooseHeir') }];
    const { errors } = dataOf(
      await client.mutation(DeleteUser, { id: user.id, heirId: heir?.id }),
    ).deleteUser;
    if (errors.length === 0)
      toast(heir ? t('user.deletedWithHeir', { name, heir: fullName(heir) }) : t('user.deleted', { name }));
    return errors;
  };

  return (
    <FormDialog
      title={t('user.deleteTitle', { name })}
      action={t('user.delete')}
      danger
      onSubmit={remove}
      onClose={onClose}
    >
      <p>
        {rich(
          user.documentCount === 0
            ? 'user.deleteEmptyText'
            : isPassedOn
              ? 'user.passOnText'
              : 'user.deleteText',
          {
            isSelf: user.id === viewer.id,
            count: user.documentCount,
            size: formatBytes(user.storageUsed),
            hasHeir: Boolean(heir),
            heir: heir && fullName(heir),
            strong: (text) => <strong>{text}</strong>,
          },
        )}
      </p>
      <label className="choice">
        <input type="checkbox" checked={isPassedOn} onChange={({ target }) => setPassedOn(target.checked)} />
        <span>
          {t('user.passOn')}
          <span className="hint">{t('user.passOnHint')}</span>
        </span>
      </label>
      {isPassedOn && (
        <PeopleSearch
          label={heir ? t('user.findOtherHeir') : t('user.findHeir')}
          disabledReason={({ id }) => id === user.id && t('user.beingDeleted')}
          onChoose={setChosen}
        />
      )}
      {heir && (
        <p className="person">
          <PersonLabel person={heir} />
          <span className="badge accent">{t('user.heir')}</span>
        </p>
      )}
    </FormDialog>
  );
}

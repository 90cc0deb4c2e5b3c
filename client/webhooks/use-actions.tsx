import { Send, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { useClient } from 'urql';
import { useLocation } from 'wouter';
import { dataOf } from '../api/errors';
import { rich, t } from '../i18n/messages';
import { FormDialog } from '../ui/Dialog';
import type { SubmitHandler } from '../ui/Form';
import { LongName } from '../ui/LongName';
import type { MenuItem } from '../ui/Menu';
import { toast, toastFailure } from '../ui/Toasts';
import { DeleteWebhook, TestWebhook, type Webhook } from './operations';

/** What can be done to a webhook, and the dialog that asks about it. */
export function useWebhookActions() {
  const client = useClient();
  const [path, navigate] = useLocation();
  const [deleting, setDeleting] = useState<Webhook>();

  async function sendTest({ id }: Webhook): Promise<void> {
    const [problem] = dataOf(await client.mutation(TestWebhook, { id })).testWebhook.errors;
    if (problem) throw new Error(problem.message);
    toast(t('webhook.testSent'));
    // Its result shows there.
    if (path !== `/webhooks/${id}`) navigate(`/webhooks/${id}`);
  }
  const test = (webhook: Webhook) => sendTest(webhook).catch(toastFailure);

  return {
    test,
    menuOf: (webhook: Webhook): MenuItem[] => [
      { label: t('webhook.test'), icon: Send, run: () => test(webhook) },
      { label: t('common.delete'), icon: Trash2, danger: true, run: () => setDeleting(webhook) },
    ],
    dialog: deleting && <DeleteDialog webhook={deleting} onClose={() => setDeleting(undefined)} />,
  };
}

function DeleteDialog({ webhook: { id, url }, onClose }: { webhook: Webhook; onClose(): void }) {
  const client = useClient();
  const [, navigate] = useLocation();
  const remove: SubmitHandler = async () => {
    const { errors } = dataOf(await client.mutation(DeleteWebhook, { id })).deleteWebhook;
    if (errors.length === 0) {
      toast(t('webhook.deleted'));
      navigate('/webhooks', { replace: true });
    }
    return errors;
  };
  return (
    <FormDialog
      title={t('webhook.deleteTitle')}
      action={t('webhook.delete')}
      danger
      onSubmit={remove}
      onClose={onClose}
    >
      <p>
        {rich('webhook.deleteText', {
          url: (
            <strong>
              <LongName name={url} />
            </strong>
          ),
        })}
      </p>
    </FormDialog>
  );
}

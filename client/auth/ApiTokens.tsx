import { useState } from 'react';
import { useClient } from 'urql';
import { dataOf } from '../api/errors';
import { graphql, ProblemFields } from '../api/graphql';
import { routeUrl } from '../api/urls';
import { useLiveQuery } from '../api/use-live-query';
import { rich, t } from '../i18n/messages';
import { CopyBox } from '../ui/CopyBox';
import { FormDialog, InfoDialog } from '../ui/Dialog';
import { Form, Submit, type SubmitHandler } from '../ui/Form';
import { Input, Select } from '../ui/fields';
import { formatDay, formatTime } from '../ui/format';
import { LongName } from '../ui/LongName';
import { Failure, Loading } from '../ui/states';
import { describeScope, useTokenScope } from './token-scope';

const Tokens = graphql(
  'query ApiTokens { apiTokens { id name createdAt expiresAt scopeAccess hasScopeFolder scopeFolder { name } } }',
);

export const CreateToken = graphql(
  `
    mutation CreateToken($name: String!, $expiresInDays: Int!, $scope: TokenScope) {
      createApiToken(name: $name, expiresInDays: $expiresInDays, scope: $scope) { token errors { ...ProblemFields } }
    }
  `,
  [ProblemFields],
);

const RevokeToken = graphql(
  `
    mutation RevokeToken($id: ID!) {
      revokeApiToken(id: $id) { errors { ...ProblemFields } }
    }
  `,
  [ProblemFields],
);

export function ApiTokens() {
  const client = useClient();
  const [made, setMade] = useState<{ secret: string; mayUpload: boolean }>();
  const scope = useTokenScope();

  const create: SubmitHandler = async ({ text, reset }) => {
    const variables = {
      name: text('name'),
      expiresInDays: Number(text('expiresInDays')),
      scope: scope.value,
    };
    const { token, errors } = dataOf(await client.mutation(CreateToken, variables)).createApiToken;
    if (token) {
      setMade({ secret: token, mayUpload: scope.value?.access !== 'VIEW' });
      reset();
      scope.reset();
    }
    return errors;
  };

  return (
    <>
      <TokenList />
      <Form onSubmit={create}>
        <div className="pair">
          <Input name="name" label={t('token.name')} placeholder={t('token.example')} autoComplete="off" />
          <Select name="expiresInDays" label={t('token.lifetime')} defaultValue={365}>
            <option value={7}>{formatTime(7, 'day')}</option>
            <option value={30}>{formatTime(30, 'day')}</option>
            <option value={90}>{formatTime(90, 'day')}</option>
            <option value={365}>{formatTime(1, 'year')}</option>
            <option value={3650}>{formatTime(10, 'year')}</option>
          </Select>
        </div>
        {scope.fields}
        <div className="form-actions">
          <Submit>{t('token.create')}</Submit>
        </div>
      </Form>
      {scope.dialog}
      {made && <NewToken {...made} onClose={() => setMade(undefined)} />}
    </>
  );
}

function TokenList() {
  const client = useClient();
  const { data, error } = useLiveQuery(Tokens, {});
  const [revoking, setRevoking] = useState<{ id: string; name: string }>();
  if (!data) return error ? <Failure error={error} /> : <Loading />;
  if (data.apiTokens.length === 0) return <p className="hint">{t('token.none')}</p>;

  const revoke = async (id: string) =>
    dataOf(await client.mutation(RevokeToken, { id })).revokeApiToken.errors;
  return (
    <>
      <ul className="tokens">
        {data.apiTokens.map((token) => (
          <li key={token.id}>
            <span className="stack">
              <strong>
                <LongName name={token.name} />
              </strong>
              <span className="hint long-name">{describeScope(token)}</span>
              <span className="hint">
                {t('token.dates', {
                  created: formatDay(token.createdAt),
                  expires: formatDay(token.expiresAt),
                })}
              </span>
            </span>
            <button
              type="button"
              className="button destructive"
              aria-label={t('token.revokeNamed', { name: token.name })}
              onClick={() => setRevoking(token)}
            >
              {t('common.revoke')}
            </button>
          </li>
        ))}
      </ul>
      {revoking && (
        <FormDialog
          title={t('token.revokeTitle')}
          action={t('common.revoke')}
          danger
          onSubmit={() => revoke(revoking.id)}
          onClose={() => setRevoking(undefined)}
        >
          <p>{rich('token.revokeText', { name: <strong>{revoking.name}</strong> })}</p>
        </FormDialog>
      )}
    </>
  );
}

function NewToken({ secret, mayUpload, onClose }: { secret: string; mayUpload: boolean; onClose(): void }) {
  const command = `curl -H 'Authorization: Bearer ${secret}' -T report.pdf ${routeUrl('upload/')}`;
  return (
    <InfoDialog title={t('token.new')} onClose={onClose}>
      <p>{t('common.shownOnce')}</p>
      <CopyBox what="token" text={secret} />
      {mayUpload && (
        <>
          <p>{t('token.howToUpload')}</p>
          <CopyBox what="command" text={command} />
        </>
      )}
    </InfoDialog>
  );
}

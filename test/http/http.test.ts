import { readFile } from 'node:fs/promises';
import {
  buildClientSchema,
  getIntrospectionQuery,
  isIntrospectionType,
  isSpecifiedScalarType,
  printSchema,
} from 'graphql';
import { serverAudits } from 'graphql-http';
import postgres from 'postgres';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Client, codesOf, download, encode, fileOf, uploadOne } from '../support/client.js';
import { createApiToken, login } from '../support/operations.js';
import { adminPassword, useServer } from '../support/server.js';

const listed = 'https://app.example.com';
const server = useServer({ HOLDALL_CORS_ORIGINS: `${listed}/`, HOLDALL_LOG_LEVEL: 'debug' });

async function logLinesOf(headers: Headers) {
  const find = () => server.logs.filter((line) => line.requestId === headers.get('x-request-id'));
  await expect.poll(() => find().at(-1)?.msg).toBe('request');
  return find();
}

describe('the protocol', () => {
  test('the graphql-http audit finds nothing, not even a notice', async () => {
    const audits = serverAudits({ url: `${server.url}/graphql` });
    const results = await Promise.all(audits.map((audit) => audit.fn()));
    expect(results.length).toBeGreaterThan(50);
    expect(
      results.filter(({ status }) => status !== 'ok').map(({ name, reason }) => `${name}: ${reason}`),
    ).toEqual([]);
  });

  test('fields come in the order that they were asked for', async () => {
    const { data } = await server.admin.send('{ users { totalCount __typename } viewer { id } __typename }');
    expect([Object.keys(data), Object.keys(data.users)]).toEqual([
      ['users', 'viewer', '__typename'],
      ['totalCount', '__typename'],
    ]);
  });

  const served = async () =>
    buildClientSchema(
      (
        await server.anonymous.send(
          getIntrospectionQuery({ specifiedByUrl: true, inputValueDeprecation: true }),
        )
      ).data,
    );

  test('schema.graphql is what the server serves: if not, run "npm run schema"', async () => {
    expect((await readFile('schema.graphql', 'utf8')).trim()).toBe(printSchema(await served()));
  });

  test('every type, field, argument and enum value is described', async () => {
    const types = Object.values((await served()).getTypeMap()).filter(
      (type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type),
    );
    const undescribed = (item, path = []) => [
      ...(item.description?.trim() ? [] : [[...path, item.name].join('.')]),
      ...[
        ...Object.values(item.getFields?.() ?? {}),
        ...(item.getValues?.() ?? []),
        ...(item.args ?? []),
      ].flatMap((part) => undescribed(part, [...path, item.name])),
    ];
    expect(types.flatMap((type) => undescribed(type))).toEqual([]);
  });

  test.each([
    ['null', 400],
    ['1', 400],
    ['[null]', 200],
    ['[[]]', 200],
    ['{"query":"{ __typename }","variables":"{"}', 400],
    ['{"query":"{ __typename }","operationName":"other"}', 400],
    ['{"query":"query ($id: ID) { user(id: $id) { id } }","variables":{"id":{}}}', 400],
    ['{"query":"fragment f on Query { __typename }"}', 400],
    ['{"query":"subscription { viewer { id } }"}', 400],
    ['{"query":"query ($id: Query) { user(id: $id) { id } }"}', 400],
  ])('the body %s is refused as a bad request, with the status %i', async (body, status) => {
    const headers = { 'content-type': 'application/json', accept: 'application/graphql-response+json' };
    const response = await server.admin.fetch('/graphql', { method: 'POST', headers, body });
    expect([response.status, new Set([await response.json()].flat().flatMap(codesOf))]).toEqual([
      status,
      new Set(['BAD_REQUEST']),
    ]);
  });

  test('a wrong address or method is told so, as JSON', async () => {
    const answer = async (path, method = 'GET') => {
      const response = await server.anonymous.fetch(path, { method });
      return [response.status, ...codesOf(await response.json()), response.headers.get('allow')];
    };
    expect(await answer('/nothing')).toEqual([404, 'NOT_FOUND', null]);
    expect(await answer('/assets/..%2F..%2Fcli.js')).toEqual([404, 'NOT_FOUND', null]);
    expect(await answer('/files/%E0')).toEqual([400, 'BAD_REQUEST', null]);
    expect(await answer('/graphql?query={__typename}&variables={')).toEqual([400, 'BAD_REQUEST', null]);
    expect(await answer('/graphql', 'PUT')).toEqual([405, 'METHOD_NOT_ALLOWED', 'GET, POST, HEAD']);
  });
});

describe('CORS', () => {
  const corsOf = ({ headers }) =>
    Object.fromEntries([...headers].filter(([name]) => name.startsWith('access-control-')));
  const preflight = (path, method, origin) =>
    server.anonymous.fetch(path, {
      method: 'OPTIONS',
      headers: {
        origin,
        'access-control-request-method': method,
        'access-control-request-headers': 'authorization,range',
      },
    });

  test.each([
    ['POST', '/graphql'],
    ['PUT', '/upload/a'],
    ['DELETE', '/files/a'],
    ['PATCH', '/tus/a'],
  ])('a listed origin may %s %s', async (method, path) => {
    expect(corsOf(await preflight(path, method, listed))).toMatchObject({
      'access-control-allow-origin': listed,
      'access-control-allow-credentials': 'true',
      'access-control-allow-methods': expect.stringContaining(method),
      'access-control-allow-headers': 'authorization,range',
    });
  });

  test("a listed origin can read errors and a download's name", async () => {
    const { downloadUrl } = await server.admin.upload(fileOf('text'));
    for (const url of [downloadUrl, `${downloadUrl}x`, `${server.url}/graphql?query={`]) {
      const response = await download(url, { headers: { origin: listed } });
      expect(response.headers.get('vary')).toContain('Origin');
      expect(corsOf(response)).toMatchObject({
        'access-control-allow-origin': listed,
        'access-control-expose-headers': expect.stringContaining('Content-Disposition'),
      });
    }
  });

  test.each([
    'https://other.example.com',
    `${listed}.example.org`,
    `${listed}:8443`,
    'http://app.example.com',
    'null',
  ])('%s gets no CORS headers', async (origin) => {
    expect(corsOf(await preflight('/graphql', 'POST', origin))).toEqual({});
    expect(corsOf(await server.admin.send('{ __typename }', {}, { origin }))).toEqual({});
    expect(corsOf(await server.anonymous.fetch('/tus', { method: 'OPTIONS', headers: { origin } }))).toEqual(
      {},
    );
  });
});

describe('requests that any site can make a browser send', () => {
  const query = 'mutation { createApiToken(name: "Forged") { token } }';
  const json = JSON.stringify({ query });
  const form = (operations) => {
    const body = new FormData();
    body.append('operations', operations);
    body.append('map', '{}');
    return body;
  };
  const withCookie = (path, init = {}) =>
    server.anonymous.fetch(path, {
      ...init,
      headers: {
        cookie: `holdall_login=${server.admin.token}`,
        origin: 'https://other.example.com',
        ...init.headers,
      },
    });

  test.each([
    ['multipart', 403, '/graphql', { method: 'POST', body: form(json) }],
    ['a form', 403, '/graphql', { method: 'POST', body: new URLSearchParams({ query }) }],
    ['text/plain', 403, '/graphql', { method: 'POST', body: json }],
    [
      'text/plain that mentions JSON',
      403,
      '/graphql',
      { method: 'POST', body: json, headers: { 'content-type': 'text/plain;,application/json' } },
    ],
    ['no type', 403, '/graphql', { method: 'POST', body: Buffer.from(json) }],
    [
      'a form with Basic credentials',
      403,
      '/graphql',
      { method: 'POST', body: form(json), headers: { authorization: 'Basic YTpi' } },
    ],
    ['GET', 405, `/graphql?${new URLSearchParams({ query })}`, {}],
    [
      'GET that picks the mutation by name',
      405,
      `/graphql?${new URLSearchParams({ query: `query A { __typename } ${query.replace('{', 'B {')}`, operationName: 'B' })}`,
      {},
    ],
  ])('%s with the cookie changes nothing', async (_kind, status, path, init) => {
    expect((await withCookie(path, init)).status).toBe(status);
    expect(await server.admin.call('{ apiTokens { name } }')).not.toContainEqual({ name: 'Forged' });
  });

  test('a form cannot log a browser in', async () => {
    const variables = { ssoId: 'admin', password: adminPassword };
    for (const body of [
      form(JSON.stringify({ query: login, variables })),
      new URLSearchParams({ query: login, variables: JSON.stringify(variables) }),
    ]) {
      const response = await server.anonymous.fetch('/graphql', { method: 'POST', body });
      expect([codesOf(await response.json()), response.headers.get('set-cookie')]).toEqual([
        ['FORBIDDEN'],
        null,
      ]);
    }
  });

  test.each(['GraphQL-Require-Preflight', 'Apollo-Require-Preflight', 'X-GraphQL-Yoga-CSRF'])(
    'with the header %s, the cookie is good for an upload',
    async (name) => {
      const { body } = encode({ query: uploadOne, variables: { file: fileOf('text') } });
      const response = await withCookie('/graphql', { method: 'POST', body, headers: { [name]: '1' } });
      expect((await response.json()).data.uploadDocument.document.size).toBe(4);
    },
  );
});

describe('the log', () => {
  test('a request is one line, under the id that its caller was given', async () => {
    const { headers } = await server.admin.send('{ user { id } }');
    expect(await logLinesOf(headers)).toMatchObject([
      {
        level: 'info',
        method: 'POST',
        path: '/graphql',
        status: 200,
        userId: server.admin.user.id,
        errors: ['BAD_REQUEST'],
      },
    ]);
  });

  test('an unexpected error is logged and masked, and no secret reaches the log even at debug level', async () => {
    const member = await server.createUser({ password: 'a secret password' });
    const { token } = await member.call(createApiToken);
    const { downloadUrl } = await new Client(server, token).upload(fileOf('text'));
    await download(downloadUrl, { headers: { cookie: `holdall_login=${member.token}` } });
    await server.anonymous.send('mutation { login(ssoId: "a secret password", password: "x") { token } }');
    await server.anonymous.fetch(`/graphql?${new URLSearchParams({ query: '{ "a secret password" }' })}`);

    const sql = postgres(server.settings.DATABASE_URL, { max: 1 });
    onTestFinished(async () => {
      await sql`alter table misplaced rename to tokens`;
      await sql.end();
    });
    const [{ hash }] = await sql`select password_hash as hash from users where id = ${member.user.id}`;
    await sql`alter table tokens rename to misplaced`;
    const viaGraphql = await server.anonymous.send(login, member.user);
    const viaRoute = await member.fetch('/files/a');
    expect(viaRoute.status).toBe(500);
    for (const { errors, headers } of [
      viaGraphql,
      { ...(await viaRoute.json()), headers: viaRoute.headers },
    ]) {
      expect(errors).toHaveLength(1);
      expect(errors[0].extensions).toEqual({ code: 'INTERNAL_SERVER_ERROR' });
      expect(errors[0].message).toBe(
        `Unexpected error. The server's log has it under ${headers.get('x-request-id')}.`,
      );
      expect(JSON.stringify((await logLinesOf(headers))[0].err)).toContain('does not exist');
    }

    const { stdout, stderr } = server.process.output;
    const signature = new URL(downloadUrl).searchParams.get('signature');
    for (const secret of [
      'a secret password',
      adminPassword,
      hash,
      token,
      member.token,
      server.admin.token,
      signature,
    ])
      expect(stdout + stderr).not.toContain(secret);
  });

  test('the database holds passwords as salted scrypt, and tokens as hashes', async () => {
    await server.createUser({ password: adminPassword });
    const sql = postgres(server.settings.DATABASE_URL, { max: 1 });
    onTestFinished(() => sql.end());
    const hashes = (await sql`select password_hash from users`).map((row) => row.password_hash);
    expect(new Set(hashes).size).toBe(hashes.length);
    for (const hash of hashes) expect(hash).toMatch(/^\$scrypt\$ln=14,r=20,p=2\$[\w+/]{22}\$[\w+/]{43}$/);
    const stored = await sql`select * from tokens`;
    expect(stored.length).toBeGreaterThan(0);
    expect(JSON.stringify(stored)).not.toContain(server.admin.token.slice(-20));
  });
});

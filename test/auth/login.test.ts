// @backends postgres, embedded
import { expect, onTestFinished, test } from 'vitest';
import { Client, codesOf, problemsOf } from '../support/client.js';
import * as operations from '../support/operations.js';
import { adminPassword, useServer } from '../support/server.js';
import { field, multipart, RawConnection } from '../support/wire.js';

const { changePassword, createApiToken, createUser, login, profile, resetPassword, revokeApiToken, viewer } =
  operations;
const server = useServer({ HOLDALL_LOGIN_ATTEMPTS: '3', HOLDALL_TRUSTED_PROXIES: 'loopback' });
const works = async (token) => (await new Client(server, token).send(viewer)).data.viewer !== null;
const from = (address) => ({ 'x-forwarded-for': address });
const tryLogin = (ssoId, password, address) =>
  server.anonymous.send(login, { ssoId, password }, from(address));

test('a login gives a token and an HttpOnly, SameSite cookie, and logging out ends both', async () => {
  const { data, headers } = await server.anonymous.send(login, { ssoId: 'admin', password: adminPassword });
  const [cookie, ...attributes] = headers.get('set-cookie').split('; ');
  expect(attributes).toEqual(expect.arrayContaining(['HttpOnly', 'SameSite=Lax', 'Path=/']));
  expect(attributes).not.toContain('Secure');
  expect(headers.get('cache-control')).toBe('no-store');
  expect(await works(data.login.token)).toBe(true);

  const out = await server.anonymous.send('mutation { logout }', {}, { cookie: `other=1; ${cookie}` });
  expect(out.data).toEqual({ logout: true });
  expect(out.headers.get('set-cookie')).toMatch(/^holdall_login=; Max-Age=0/);
  expect(codesOf(await server.anonymous.send(viewer, {}, { cookie }))).toEqual(['UNAUTHENTICATED']);
  expect(await works(data.login.token)).toBe(false);
  expect(await works(server.admin.token)).toBe(true);
});

test('the cookie is Secure under https', async () => {
  const credentials = { ssoId: 'admin', password: adminPassword };
  const { headers } = await server.anonymous.send(login, credentials, { 'x-forwarded-proto': 'https' });
  expect(headers.get('set-cookie').split('; ')).toContain('Secure');
});

test('a bad bearer token is not rescued by a good cookie', async () => {
  const cookie = `holdall_login=${server.admin.token}`;
  for (const token of ['nonsense', `${server.admin.token}x`, server.admin.token.slice(0, -1)])
    expect(codesOf(await new Client(server, token).send(viewer, {}, { cookie }))).toEqual([
      'UNAUTHENTICATED',
    ]);
});

test('a wrong password, an unknown user and a user without a password get the same answer', async () => {
  const { user } = await server.admin.call(createUser, { input: profile() });
  const wrong = await tryLogin('admin', 'not the password', '192.0.2.1');
  expect(wrong.data.login).toMatchObject({
    token: null,
    user: null,
    errors: [{ code: 'INVALID_CREDENTIALS' }],
  });
  for (const [ssoId, password] of [
    ['nobody', 'not the password'],
    [user.ssoId, ''],
    ['\0', '\0'],
  ]) {
    const { data, status, headers } = await tryLogin(ssoId, password, '192.0.2.1');
    expect([data, status, headers.get('set-cookie')]).toEqual([wrong.data, wrong.status, null]);
  }
});

test('a password is the same password however its accents are composed', async () => {
  const member = await server.createUser({ password: 'caf\u00e9 au lait' });
  expect((await server.anonymous.logIn(member.user.ssoId, 'cafe\u0301 au lait')).user.id).toBe(
    member.user.id,
  );
});

test('changing a password needs the old one, and ends the other logins', async () => {
  const member = await server.createUser();
  const { ssoId, password } = member.user;
  const elsewhere = await server.anonymous.logIn(ssoId, password);
  const { token } = await member.call(createApiToken);
  const refused = await member.call(changePassword, { current: 'wrong', next: 'short' });
  expect(problemsOf(refused)).toEqual(['INVALID_CREDENTIALS currentPassword', 'INVALID newPassword']);
  expect(await works(elsewhere.token)).toBe(true);

  expect((await member.call(changePassword, { current: password, next: 'a new password' })).errors).toEqual(
    [],
  );
  expect(await Promise.all([member.token, token, elsewhere.token].map(works))).toEqual([true, true, false]);
  await expect(server.anonymous.logIn(ssoId, password)).rejects.toThrow('INVALID_CREDENTIALS');
  await server.anonymous.logIn(ssoId, 'a new password');
});

test("an admin's reset ends all of the user's logins", async () => {
  const member = await server.createUser();
  const refused = await server.admin.call(resetPassword, { id: 'nobody', next: 'x'.repeat(1025) });
  expect(problemsOf(refused)).toEqual(['NOT_FOUND userId', 'INVALID newPassword']);
  await server.admin.call(resetPassword, { id: member.user.id, next: 'a new password' });
  expect(await works(member.token)).toBe(false);
  await server.anonymous.logIn(member.user.ssoId, 'a new password');
});

test('an API token is named, listed and good until it is revoked', async () => {
  const { admin } = server;
  const { token, apiToken } = await admin.call(createApiToken, { name: ' Backups ', days: 2 });
  expect(apiToken.name).toBe('Backups');
  expect(Date.parse(apiToken.expiresAt) - Date.parse(apiToken.createdAt)).toBe(2 * 86_400_000);
  expect((await admin.call('{ apiTokens { id name createdAt expiresAt } }'))[0]).toEqual(apiToken);
  expect(await new Client(server, token).call('mutation { logout }')).toBe(false);
  expect(await works(token)).toBe(true);

  expect((await admin.call(revokeApiToken, apiToken)).deletedId).toBe(apiToken.id);
  expect(await works(token)).toBe(false);
  expect(await admin.call('{ apiTokens { id } }')).not.toContainEqual({ id: apiToken.id });
  expect(problemsOf(await admin.call(revokeApiToken, apiToken))).toEqual(['NOT_FOUND id']);
  expect(problemsOf(await admin.call(createApiToken, { name: ' ', days: 3651 }))).toEqual([
    'REQUIRED name',
    'INVALID expiresInDays',
  ]);
});

test("a token that is revoked between a multipart request's head and its body is refused", async () => {
  const { token, apiToken } = await server.admin.call(createApiToken, { name: 'Slow', days: 1 });
  const body = multipart([field('operations', { query: '{ apiTokens { id } }' }), field('map', {})]);
  const connection = new RawConnection(new Client(server, token)).beginMultipart(body.length);
  onTestFinished(() => void connection.socket.destroy());
  expect(await works(token)).toBe(true);
  await server.admin.call(revokeApiToken, apiToken);
  await connection.write(body);
  expect(codesOf((await connection.response()).json)).toEqual(['UNAUTHENTICATED']);
});

test('a user has at most 100 API tokens, even if they ask for them all at once', async () => {
  const member = await server.createUser();
  const results = await Promise.all(Array.from({ length: 105 }, () => member.call(createApiToken)));
  expect(results.flatMap(problemsOf)).toEqual(Array(5).fill('INVALID name'));
});

test('registration is closed by default', async () => {
  expect(await server.anonymous.call('{ registrationOpen }')).toBe(false);
  const input = profile({ password: 'a member password' });
  expect(codesOf(await server.anonymous.send(operations.register, { input }))).toEqual(['FORBIDDEN']);
});

test('guesses are limited, and a guesser elsewhere does not lock the real user out', async () => {
  for (const ssoId of ['admin', ' ADMIN', 'Admin'])
    expect(codesOf(await tryLogin(ssoId, 'a guess', '192.0.2.2'))).toEqual([]);
  const { errors } = await tryLogin('admin', adminPassword, '192.0.2.2');
  expect(errors[0].extensions).toEqual({ code: 'RATE_LIMITED', retryAfterSeconds: expect.any(Number) });
  expect(errors[0].message).toMatch(/Try again in \d+ minutes/);
  expect((await tryLogin('admin', adminPassword, '192.0.2.3')).data.login.token).toBeTruthy();
});

test('each aliased or batched guess counts', async () => {
  const guess = 'login(ssoId: "nobody", password: "a guess") { token }';
  const fields = Array.from({ length: 20 }, (_, index) => `guess${index}: ${guess}`);
  const aliased = await server.anonymous.send(`mutation { ${fields.join(' ')} }`, {}, from('192.0.2.4'));
  expect(aliased.errors).toMatchObject([{ path: ['guess3'], extensions: { code: 'RATE_LIMITED' } }]);

  const batch = await server.anonymous.fetch('/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...from('192.0.2.5') },
    body: JSON.stringify(Array(20).fill({ query: `mutation { ${guess} }` })),
  });
  expect((await batch.json()).flatMap(codesOf)).toEqual(Array(17).fill('RATE_LIMITED'));
});

test('guesses at the current password count too', async () => {
  const guess = () =>
    server.admin.send(changePassword, { current: 'a guess', next: 'a new password' }, from('192.0.2.6'));
  expect((await Promise.all([guess(), guess(), guess(), guess()])).flatMap(codesOf)).toEqual([
    'RATE_LIMITED',
  ]);
});

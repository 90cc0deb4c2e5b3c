// @slow
import { expect } from 'vitest';
import { adminPassword, startServer, useServer } from '../support/server.js';
import { chosen } from './support/files.js';
import { slowDown } from './support/live.js';
import { startBehindProxy } from './support/proxy.js';
import {
  browserTest,
  button,
  dialog,
  expectListed,
  expectProblem,
  field,
  fill,
  logIn,
  pick,
  saved,
  see,
  typeText,
  upload,
} from './support/visit.js';

const test = browserTest();
const server = useServer();

test('logged out, any address leads to the login and then back', async ({ visit }) => {
  const page = await visit(server.anonymous, '/users?q=admin');
  await logIn(page, 'admin', adminPassword);
  await page.getByRole('heading', { name: 'Users', exact: true }).waitFor();
  expect(await field(page, 'Search users').inputValue()).toBe('admin');
  expect(await page.evaluate(() => [localStorage.length, sessionStorage.length, document.cookie])).toEqual([
    0,
    0,
    '',
  ]);
});

test('the login says what is missing or wrong, and offers no registration while that is closed', async ({
  visit,
}) => {
  const page = await visit(server.anonymous, '/register');
  await button(page, 'Log in').click();
  await expectProblem(page, 'User name').toBe('Enter your user name.');
  await expectProblem(page, 'Password').toBe('Enter your password.');
  await logIn(page, 'nobody', 'a wrong password');
  await expectProblem(page, 'Password').toMatch(/wrong/);
  await expectProblem(page, 'User name').toBeUndefined();
  expect(await button(page, 'Create an account').count()).toBe(0);
});

test('where registration is open, it leads straight in', async ({ visit }) => {
  const open = await startServer({ HOLDALL_ALLOW_REGISTRATION: 'true' });
  const page = await visit(open.anonymous);
  await button(page, 'Create an account').click();
  await fill(page, {
    'First name': 'Test',
    'Last name': 'Member',
    Email: 'member@example.com',
    'User name': 'ADMIN',
    Password: 'short',
  });
  await button(page, 'Create account').click();
  await expectProblem(page, 'User name').toMatch(/taken/);
  await expectProblem(page, 'Password').toMatch(/at least 8/);
  await fill(page, { 'User name': 'member', Password: 'long enough now' });
  await button(page, 'Create account').click();
  await see(page, 'No documents yet');
});

test('a login whose cookie the browser does not send back says so', async ({ visit }) => {
  const page = await visit(server.anonymous);
  // Node's fetch keeps no cookies, so the browser never gets this one.
  await page.route('**/graphql', async (route) => {
    const request = route.request();
    const reply = await fetch(request.url(), {
      method: 'POST',
      headers: request.headers(),
      body: request.postData(),
    });
    await route.fulfill({ json: await reply.json() });
  });
  await logIn(page, 'admin', adminPassword);
  await see(page.getByRole('alert'), 'did not keep the login');
});

test('a login that has ended brings back the login form', async ({ visit }) => {
  const member = await server.createUser();
  const page = await visit(member);
  await see(page, 'No documents yet');
  await field(page, 'Search documents').fill('anything');
  await see(page, 'No documents match');
  await member.call('mutation { logout }');
  await see(page.getByRole('alert'), 'Your login has expired');
  await logIn(page, member.user.ssoId, member.user.password);
  await see(page, 'No documents match');
});

test('logging out brings the form on a slow connection too', async ({ visit }) => {
  const page = await visit(await server.createUser());
  await see(page, 'No documents yet');
  await slowDown(page, 'Session', 1500);
  await button(page, 'Log out').click();
  await button(page, 'Log in').waitFor();
});

test('a server that cannot be reached is reported, and the page carries on when it is back', async ({
  visit,
}) => {
  const own = await startServer();
  const page = await visit(own.admin);
  await upload(page, chosen('kept.txt'));
  await expectListed(page).toEqual(['kept.txt']);
  await own.stop('SIGKILL');
  await field(page, 'Search documents').fill('kept');
  await page.getByRole('heading', { name: 'The server cannot be reached' }).waitFor();
  await own.start();
  await expectListed(page).toEqual(['kept.txt']);
  await expect.poll(() => page.getByText('cannot be reached').count()).toBe(0);
});

test('everything works under a path prefix', async ({ visit }) => {
  const { server: behind, front } = await startBehindProxy('/team/store');
  const page = await visit(behind.anonymous.at(front), `/users/${behind.admin.user.id}`);
  await logIn(page, 'admin', adminPassword);
  await button(page, 'New folder').click();
  await typeText(page, 'Notes\n');
  await page.getByRole('link', { name: 'Notes' }).click();
  await see(page, 'This folder is empty');
  await upload(page, chosen('note.txt', 'Under a prefix'));
  await page.getByRole('link', { name: 'note.txt', exact: true }).click();
  await page.reload();
  await see(dialog(page), 'Under a prefix');
  await button(page, 'Close').click();
  expect((await saved(page, () => pick(page, 'Actions for note.txt', 'Download'))).name).toBe('note.txt');
  await page.getByRole('link', { name: 'All documents' }).click();
  expect(page.url()).toBe(`${front.url}/all`);
});

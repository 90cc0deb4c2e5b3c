import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect } from 'vitest';
import { Visitor } from '../sso/visitor.js';
import { Client } from '../support/client.js';
import { TestProvider } from '../support/provider.js';
import { adminPassword, TestServer } from '../support/server.js';
import { audit } from './support/audit.js';
import { chosen } from './support/files.js';
import { slowDown } from './support/live.js';
import { browserTest, button, field, link, logIn, see, stage, submitUpload, tray } from './support/visit.js';

const test = browserTest();
const provider = await new TestProvider().listen();
const prefix = '/files/app';
const replicas: TestServer[] = [];

// One replica begins each sign-in, and the other ends it.
const proxy = createServer((req, res) => {
  if (!req.url.startsWith(prefix)) return res.writeHead(404).end();
  const { url } = replicas[req.url.includes('/sso/callback') ? 1 : 0];
  const onward = request(
    url + req.url.slice(prefix.length),
    { method: req.method, headers: req.headers },
    (reply) => reply.pipe(res.writeHead(reply.statusCode, reply.headers)),
  );
  req.pipe(onward.on('error', () => res.destroy()));
});
await once(proxy.listen(0, '127.0.0.1'), 'listening');
const front = new Client({ url: `http://127.0.0.1:${proxy.address().port}${prefix}` });

beforeAll(async () => {
  await provider.serve(front.server.url);
  const settings = {
    ...provider.settings,
    PUBLIC_URL: front.server.url,
    HOLDALL_PASSWORD_LOGIN: 'false',
    HOLDALL_OIDC_ADMIN_CLAIM: 'groups',
    HOLDALL_OIDC_ADMIN_VALUES: 'Operators',
    HOLDALL_OIDC_GROUPS_CLAIM: 'groups',
  };
  replicas.push(await new TestServer(settings).start());
  replicas.push(await new TestServer(replicas[0].settings).start());
});
afterAll(async () => {
  provider.stop();
  proxy.close().closeAllConnections();
  await Promise.all(replicas.map((replica) => replica.stop('SIGKILL')));
});

const signInLink = (page: Page) => link(page, 'Sign in with Example ID');

async function signIn(page: Page, subject: string) {
  await signInLink(page).click();
  await field(page, 'Subject').fill(subject);
  await button(page, 'Continue').click();
}

test('signing in leads back to the address, on two replicas under a prefix', async ({ visit }) => {
  provider.claims.set('one', { name: 'Test Operator', groups: ['Operators'] });
  const page = await visit(front, '/users?q=operator#top');
  const address = page.url();
  await signInLink(page).click();
  await button(page, 'Cancel').click();
  await see(page.getByRole('alert'), 'The sign-in was cancelled, or Example ID refused it.');
  expect(page.url()).toBe(address);
  expect(await field(page, 'Password').count()).toBe(0);
  await audit(page, 'a refused sign-in');

  const callback = page.waitForRequest(/\/sso\/callback/);
  await signIn(page, 'one');
  await button(page, 'Actions for Test Operator').click();
  expect(page.url()).toBe(address);
  await page.getByRole('menuitem', { name: 'Set quota' }).waitFor();
  expect(await page.getByRole('menuitem', { name: 'Set password' }).count()).toBe(0);
  const cookies = await page.context().cookies();
  expect(cookies.filter(({ name }) => name.startsWith('holdall'))).toMatchObject([
    { name: 'holdall_login', path: prefix, httpOnly: true },
  ]);

  // As the Back button would.
  await page.goto((await callback).url());
  await link(page, 'Groups').click();
  await page.getByRole('link', { name: /Operators/ }).click();
  await see(page, 'follows “Operators” at the identity provider');

  await page.goto(`${front.server.url}/account`);
  await field(page, 'Token name').fill('Laptop');
  expect(await page.getByRole('region', { name: 'Password' }).count()).toBe(0);
  await button(page, 'Create token').click();
  await button(page, 'Done').click();

  await button(page, 'Log out').click();
  await signInLink(page).waitFor();
  await page.goto((await callback).url());
  await see(page.getByRole('alert'), 'That sign-in has expired or was already used.');

  await page.goto(`${front.server.url}/recover`);
  await logIn(page, 'admin', adminPassword);
  await link(page, 'Users').waitFor();
  expect(page.url()).toBe(`${front.server.url}/`);
});

test.for(['/../other', '/%2e%2e/app-other/', '/a/..\\..\\..'])(
  '%s does not lead out of the prefix',
  async (path) => {
    expect(await new Visitor(front.server).signIn('three', path)).toBe(`${front.server.url}/`);
  },
);

test('uploads outlast a login that ends, since the new sign-in gets a tab of its own', async ({ visit }) => {
  const page = await visit(front);
  await signIn(page, 'two');
  await stage(page, chosen('notes.txt'));
  await page.route('**/graphql', async (route) => {
    if (!route.request().headers()['content-type']?.startsWith('multipart')) return route.continue();
    await page.context().clearCookies({ name: 'holdall_login' });
    await route.abort();
    await page.unroute('**/graphql');
  });
  await submitUpload(page);
  await see(page.getByRole('alert'), /login has expired.+the upload of 1 file goes on/);

  // Slower than the page asks again, while it waits for the other tab.
  await slowDown(page, 'Session', 1500);
  // The provider still knows them.
  const [tab] = await Promise.all([page.context().waitForEvent('page'), signInLink(page).click()]);
  await see(tray(page), '1 file stored');
  await expect.poll(() => tab.isClosed()).toBe(true);
});

// @slow
import type { Locator, Page } from 'playwright-core';
import { expect } from 'vitest';
import type { Client } from '../support/client.js';
import { startServer } from '../support/server.js';
import { chosen } from './support/files.js';
import { linkTo } from './support/public.js';
import { store } from './support/tree.js';
import { browserTest, button, dialog, expectListed, fill, see, upload } from './support/visit.js';

const test = browserTest();

/** Uses up the client's allowance, and gives the refusal. */
async function exhaust(client: Client) {
  for (let sent = 0; sent < 1000; sent += 20) {
    const answers = await Promise.all(Array.from({ length: 20 }, () => client.send('{ registrationOpen }')));
    const refusal = answers.find(({ status }) => status === 429);
    if (refusal) return refusal;
  }
  throw new Error('The limit was not reached');
}

/** Hands the server's refusal to the next such request, which might otherwise arrive just as the allowance is back. */
async function refuseNext(page: Page, client: Client, isMeant: (body: string, type: string) => boolean) {
  const state = { refused: false };
  await page.route('**/graphql', async (route, request) => {
    if (state.refused || !isMeant(request.postData() ?? '', request.headers()['content-type']))
      return route.fallback();
    state.refused = true;
    const { status, headers, errors } = await exhaust(client);
    await route.fulfill({ status, headers: { 'retry-after': headers.get('retry-after') }, json: { errors } });
  });
  return state;
}

test('a short wait passes by itself, for a change and for an upload', async ({ visit }) => {
  const { admin } = await startServer({ HOLDALL_RATE_PER_CREDENTIAL: '20', HOLDALL_RATE_WINDOW: '2s' });
  const page = await visit(admin);
  const change = await refuseNext(page, admin, (body) => body.includes('createFolder'));
  const sending = await refuseNext(page, admin, (_body, type) => type.startsWith('multipart/'));

  await button(page, 'New folder').click();
  await fill(dialog(page), { Name: 'Plans' });
  await page.keyboard.press('Enter');
  await expectListed(page).toEqual(['Plans']);
  await upload(page, chosen('note.txt', Buffer.from('A note')));
  await expectListed(page).toEqual(['Plans', 'note.txt']);
  expect([change.refused, sending.refused]).toEqual([true, true]);
});

test('a long wait is told, and is not taken for the end of the login', async ({ visit }) => {
  const { admin } = await startServer({ HOLDALL_RATE_PER_CREDENTIAL: '20', HOLDALL_RATE_WINDOW: '1d' });
  await exhaust(admin);
  await see(await visit(admin), /Too many requests\. Try again in \d+ minutes\./);
});

test('a screen that could not be refreshed says so, and it and a link load by themselves after the wait', async ({
  visit,
}) => {
  const server = await startServer({ HOLDALL_RATE_PER_CREDENTIAL: '100', HOLDALL_RATE_WINDOW: '10m' });
  const { admin } = server;
  const { path } = await linkTo(admin, (await store(admin, 'note.txt', 'A note')).id);
  // Another's refusal, so that only the page's clock has to be put forward.
  const { status, headers, errors } = await exhaust(await server.createUser());
  const page = await visit(admin, '/healthz');
  await page.clock.install();
  const refuseAll = () =>
    page.route('**/graphql', (route) =>
      route.fulfill({ status, headers: { 'retry-after': headers.get('retry-after') }, json: { errors } }),
    );
  const banner = page.getByText('This page may be out of date');
  const waitOut = async (text: Locator, state: 'hidden' | 'visible') => {
    await page.unroute('**/graphql');
    const passOneWait = async (timeout?: number) => {
      await page.clock.fastForward(61_000);
      await text.waitFor({ state, timeout });
    };
    // A refusal that was still on its way starts the wait again.
    await passOneWait(6000).catch(() => passOneWait());
  };

  await page.goto(`${server.url}/groups`);
  await see(page, 'No groups yet');
  await refuseAll();
  await page.evaluate(() => dispatchEvent(new Event('online')));
  await banner.waitFor();
  await waitOut(banner, 'hidden');

  await refuseAll();
  await page.goto(server.url + path);
  await see(page, /Too many requests\. Try again in/);
  await waitOut(page.getByText('A note').first(), 'visible');
});

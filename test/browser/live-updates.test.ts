// @slow
import { setTimeout as sleep } from 'node:timers/promises';
import type { Request } from 'playwright-core';
import { expect } from 'vitest';
import { fileOf } from '../support/client.js';
import { startServer, useServer } from '../support/server.js';
import { anotherTab, requestsFor, setHidden, whenLive } from './support/live.js';
import { startBehindProxy } from './support/proxy.js';
import { store } from './support/tree.js';
import { browserTest, button, expectListed, field, logIn, see } from './support/visit.js';

const test = browserTest();
const server = useServer();

const files = (prefix: string, count: number) =>
  Array.from({ length: count }, (_, at) => fileOf(`${prefix} ${at}`, `${prefix} ${at}.txt`));

test('eight tabs share one stream, which passes on when its tab closes, and when that is frozen', async ({
  visit,
}) => {
  const member = await server.createUser();
  const first = await visit(member);
  const streams = await whenLive(first);
  let tabs = [first, ...(await Promise.all(Array.from({ length: 7 }, () => anotherTab(first))))];
  async function expectAllToHear(name: string) {
    await store(member, name);
    for (const tab of tabs) await expectListed(tab).toContain(name);
  }
  await expectAllToHear('first.txt');
  await expect.poll(() => streams().length).toBe(1);

  const [closed] = streams();
  tabs = tabs.filter((tab) => tab !== closed);
  await closed.close();
  await expectAllToHear('second.txt');
  await expect.poll(() => streams().length).toBe(1);

  const [frozen] = streams();
  const debugging = await frozen.context().newCDPSession(frozen);
  await debugging.send('Debugger.enable');
  await debugging.send('Debugger.pause');
  tabs = tabs.filter((tab) => tab !== frozen);
  await expectAllToHear('third.txt');
  await debugging.send('Debugger.disable');
  await expectListed(frozen).toContain('third.txt');
  await expect.poll(() => streams().length).toBe(1);
});

test('a flood of uploads takes few refreshes, and leaves the loaded rows, the selection, the focus and the scroll', async ({
  visit,
}) => {
  const member = await server.createUser();
  await member.uploadAll(files('old', 70));
  const page = await visit(member);
  await whenLive(page);
  await page.keyboard.press('End');
  await expectListed(page).toHaveLength(70);
  const last = page.locator('tbody input[type=checkbox]').last();
  const box = field(page, await last.getAttribute('aria-label'));
  await box.check();
  const { y } = await box.boundingBox();

  const refreshes = requestsFor(page, 'Session');
  const began = Date.now();
  let lulls = 0;
  for (const file of files('new', 25)) {
    const before = Date.now();
    await member.upload(file);
    await sleep(200);
    if (Date.now() - before > 500) lulls++;
  }
  await expectListed(page).toHaveLength(95);
  // After pauses of 0.5, 1, 2 and then 4 seconds. A lull, as on a busy machine, may start them again.
  expect(refreshes.length).toBeLessThanOrEqual(5 + 2 * lulls + (Date.now() - began) / 4000);
  // The rest arrive between the two pages of one refresh, and push the selected row on to a third.
  let between: Promise<unknown>;
  await page.route('**/graphql', async (route) => {
    const { operationName, variables } = route.request().postDataJSON();
    if (operationName !== 'Changes' && variables?.after) {
      between ??= member.uploadAll(files('between', 34));
      await between;
    }
    await route.continue();
  });
  await member.upload(fileOf('last', 'last.txt'));
  await expectListed(page).toHaveLength(130);
  await see(page, '1 of 130 selected');
  expect(await box.evaluate((input) => input.checked && input === document.activeElement)).toBe(true);
  expect(Math.abs((await box.boundingBox()).y - y)).toBeLessThan(2);
});

test('a query that the page has given up holds back no refresh', async ({ visit }) => {
  const member = await server.createUser();
  const page = await visit(member);
  await page.clock.install();
  await whenLive(page);
  const isAbandoned = (request: Request) => request.postData()?.includes('unanswered') ?? false;
  await page.route('**/graphql', (route, request) => isAbandoned(request) || route.continue());
  const search = field(page, 'Search documents');
  await Promise.all([page.waitForRequest(isAbandoned), search.fill('unanswered')]);
  await Promise.all([page.waitForEvent('requestfailed', isAbandoned), search.clear()]);

  await page.clock.pauseAt((await page.evaluate(() => Date.now())) + 5000);
  await store(member, 'news.txt');
  // The page's time passes so slowly that its 20 seconds of patience with a query cannot run out.
  await expect
    .poll(
      async () => {
        await page.clock.runFor(50);
        return page.locator('.item-link strong').allTextContents();
      },
      { interval: 100 },
    )
    .toEqual(['news.txt']);
});

test('a hidden tab asks nothing until it is shown', async ({ visit }) => {
  const member = await server.createUser();
  const page = await visit(member);
  const streams = await whenLive(page);
  await setHidden(page, true);
  const refreshes = requestsFor(page, 'Session');
  const shown = await anotherTab(page);
  await expect.poll(() => streams().map((tab) => tab === shown)).toEqual([true]);
  await store(member, 'news.txt');
  await expectListed(shown).toEqual(['news.txt']);
  expect(refreshes).toEqual([]);
  await setHidden(page, false);
  await expectListed(page).toEqual(['news.txt']);
});

test('the page goes on from its cursor after a restart, and from the present if that has expired', async ({
  visit,
}) => {
  const own = await startServer();
  const page = await visit(own.admin);
  await whenLive(page);
  const cursors = requestsFor(page, 'EventCursor');
  // Held back, so that the upload is over before the page is back.
  let resolve: () => void;
  const stored = new Promise<void>((done) => {
    resolve = done;
  });
  await page.route('**/graphql', (route) => stored.then(() => route.continue()));
  await own.restart();
  await store(own.admin, 'meanwhile.txt');
  resolve();
  await expectListed(page).toEqual(['meanwhile.txt']);
  expect(cursors).toEqual([]);

  // A cursor of another history is what a restore leaves a page with.
  await page.unrouteAll();
  const foreign = await server.admin.call('{ eventCursor }');
  await page.route('**/graphql', (route) => {
    const sent = route.request().postDataJSON();
    const isSpoilt = sent.operationName === 'Changes' && cursors.length === 1;
    return route.continue(isSpoilt ? { postData: { ...sent, variables: { after: foreign } } } : {});
  });
  await page.reload();
  await expect.poll(() => cursors.length).toBe(2);
  await store(own.admin, 'later.txt');
  await expectListed(page).toEqual(['later.txt', 'meanwhile.txt']);
});

test('under a path prefix, every tab follows a logout and then the next user', async ({ visit }) => {
  const { server: behind, front } = await startBehindProxy('/team/store');
  const [one, other] = [await behind.createUser(), await behind.createUser()];
  const page = await visit(behind.anonymous.at(front));
  await logIn(page, one.user.ssoId, one.user.password);
  await see(page, 'No documents yet');
  await whenLive(page);
  const tab = await anotherTab(page);

  await button(tab, 'Log out').click();
  await button(tab, 'Log in').waitFor();
  // An event makes the server check the login before its next heartbeat.
  await store(one, 'first.txt');
  await see(page.getByRole('alert'), 'Your login has expired');
  await logIn(page, other.user.ssoId, other.user.password);
  await see(page, 'No documents yet');
  await page.waitForTimeout(1000);
  await store(other, 'theirs.txt');
  await expectListed(page).toEqual(['theirs.txt']);
});

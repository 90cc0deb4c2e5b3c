import { setTimeout as sleep } from 'node:timers/promises';
import type { BrowserContext, Page, Request } from 'playwright-core';
import { expect } from 'vitest';

const isOperation = (request: Request, name: string) =>
  request.postData()?.includes(`"operationName":"${name}"`);

/** Collects the requests for one operation from now on. */
export function requestsFor(page: Page, name: string) {
  const requests: Request[] = [];
  page.on('request', (request) => isOperation(request, name) && requests.push(request));
  return requests;
}

/** Holds back each request for one operation from now on, as a slow connection would. */
export function slowDown(page: Page, name: string, milliseconds: number) {
  return page.route('**/graphql', async (route, request) => {
    if (isOperation(request, name)) await sleep(milliseconds);
    await route.fallback();
  });
}

/** Returns a function that gives the tab of each stream that has been opened since, and is still open. */
function watchStreams(context: BrowserContext) {
  const streams = new Map<Request, Page>();
  context.on(
    'request',
    (request) => isOperation(request, 'Changes') && streams.set(request, request.frame().page()),
  );
  context.on('requestfinished', (request) => streams.delete(request));
  context.on('requestfailed', (request) => streams.delete(request));
  return () => [...streams.values()].filter((tab) => !tab.isClosed());
}

/** Reloads a tab, and waits until it follows events and its first refresh is over. Later changes need the stream. */
export async function whenLive(page: Page) {
  const streams = watchStreams(page.context());
  const sessions = requestsFor(page, 'Session');
  await page.reload();
  await expect.poll(() => streams().length > 0 && sessions.length >= 2).toBe(true);
  await page.waitForTimeout(300);
  return streams;
}

export async function anotherTab(page: Page) {
  const tab = await page.context().newPage();
  await tab.goto(page.url());
  await tab.getByRole('navigation', { name: 'Main' }).waitFor();
  return tab;
}

/** Headless Chromium shows every tab. */
export function setHidden(page: Page, value: boolean) {
  return page.evaluate((value) => {
    Object.defineProperty(document, 'hidden', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  }, value);
}

export const expectSentences = (page: Page) => expect.poll(() => page.locator('.sentence').allTextContents());

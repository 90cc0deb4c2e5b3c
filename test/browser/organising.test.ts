// @slow
import { expect } from 'vitest';
import { useServer } from '../support/server.js';
import { chosen } from './support/files.js';
import { expectPaths, store } from './support/tree.js';
import {
  browserTest,
  button,
  dialog,
  expectListed,
  expectProblem,
  field,
  fill,
  link,
  open,
  pick,
  saved,
  see,
  typeText,
  upload,
} from './support/visit.js';

const test = browserTest();
const server = useServer({ HOLDALL_TRASH_LIFETIME: '7d' });

async function memberWith(...paths: string[]) {
  const member = await server.createUser();
  for (const path of paths) await store(member, path);
  return member;
}

const row = (page, name) => page.getByRole('row').filter({ has: field(page, `Select ${name}`) });
const crumbs = (page) => page.getByRole('navigation', { name: 'Breadcrumbs' });

test('folders are made, renamed, browsed, dragged and searched', async ({ visit }) => {
  const member = await memberWith('scan 10.txt', 'scan 2.txt', 'Box 10/Old/scan 1.txt');
  const page = await visit(member, '/?sort=name');
  await button(page, 'New folder').click();
  await typeText(page, 'box 10\n');
  await expectProblem(dialog(page), 'Name').toMatch(/box 10/i);
  await fill(dialog(page), { Name: 'Box' });
  await button(page, 'Create').click();
  await pick(page, 'Actions for Box', 'Rename');
  await typeText(page, 'Box 9\n');
  await expectListed(page).toEqual(['Box 9', 'Box 10', 'scan 2.txt', 'scan 10.txt']);

  await field(page, 'Select Box 9').check();
  await field(page, 'Select scan 2.txt').check();
  await row(page, 'scan 2.txt').dragTo(row(page, 'Box 10'));
  await expectListed(page).toEqual(['Box 10', 'scan 10.txt']);
  expect(await page.locator('dialog, .drop-overlay').count()).toBe(0);
  await open(page, 'Box 10');
  await expectListed(page).toEqual(['Box 9', 'Old', 'scan 2.txt']);
  await row(page, 'Old').dragTo(link(crumbs(page), 'My documents'));
  await expectPaths(member).toEqual(['Box 10/scan 2.txt', 'Old/scan 1.txt', 'scan 10.txt']);
  // Until then, Undo is that of the move before.
  await see(page, /Moved .*Old.* to “My documents”/);
  await button(page, 'Undo').click();
  await expectPaths(member).toEqual(['Box 10/Old/scan 1.txt', 'Box 10/scan 2.txt', 'scan 10.txt']);

  await field(page, 'Search this folder').fill('scan');
  await button(page, 'Names only').click();
  await expectListed(page).toEqual(['scan 1.txt', 'scan 2.txt']);
  await link(page, 'In Box 10 / Old').click();
  await expectListed(page).toEqual(['scan 1.txt']);
  await page.reload();
  await expect
    .poll(() => crumbs(page).getByRole('link').allTextContents())
    .toEqual(['My documents', 'Box 10']);
  await upload(page, chosen('added.txt'));
  await expectListed(page).toEqual(['added.txt', 'scan 1.txt']);
  const bookmark = new URL(page.url()).pathname;
  await page.goBack();
  await expectListed(page).toEqual(['scan 1.txt', 'scan 2.txt']);

  await see(await visit(await server.createUser(), bookmark), 'There is no such folder');
  const admin = await visit(server.admin, '/all?q=added');
  await link(admin, 'In Box 10 / Old').click();
  await pick(admin, 'Actions for scan 1.txt', 'Delete');
  await link(crumbs(admin), 'Test Member').click();
  await expectListed(admin).toEqual(['Box 10', 'scan 10.txt']);
  await link(admin, 'Their trash').click();
  await button(admin, 'Restore: scan 1.txt').click();
  await expectPaths(member).toContain('Box 10/Old/scan 1.txt');
});

test('on a phone, a selection with a folder is zipped, tagged, copied and moved', async ({ visit }) => {
  const member = await memberWith('Bills/2026/gas.txt', 'Archive/Bills/old.txt', 'rent.txt', 'other.txt');
  const page = await visit(member, '/', {
    viewport: { width: 390, height: 800 },
    hasTouch: true,
    isMobile: true,
  });
  const onSelection = (action: string) => pick(page, 'Actions for the selection', action);
  await field(page, 'Select Bills').tap();
  await field(page, 'Select rent.txt').tap();
  const zip = await saved(page, () => onSelection('Download zip'));
  expect(zip.bytes.toString('latin1')).toMatch(/Bills\/2026\/gas\.txt/);

  await onSelection('Copy');
  await button(dialog(page), 'New folder').tap();
  await typeText(page, 'Copies\n');
  await button(page, 'Copy here').tap();
  await see(page, 'Copied 1 folder and 1 document to “Copies”');

  await onSelection('Tag');
  await see(dialog(page), '2 documents in all');
  await fill(dialog(page), { 'Add a tag': 'home, paid' });
  await button(page, 'Save').tap();
  await see(page, 'Changed the tags of 2 documents');

  await onSelection('Move');
  await button(dialog(page), 'Archive').waitFor();
  expect(await button(dialog(page), 'Bills').isDisabled()).toBe(true);
  await button(page, 'Move here').tap();
  await see(dialog(page).getByRole('alert'), 'Already in “My documents”');
  await button(dialog(page), 'Archive').tap();
  await button(page, 'Move here').tap();
  await see(page, 'Moved “rent.txt” to “Archive”. 1 other failed');
  await expectPaths(member).toEqual([
    'Archive/Bills/old.txt',
    'Archive/rent.txt',
    'Bills/2026/gas.txt',
    'Copies/Bills/2026/gas.txt',
    'Copies/rent.txt',
    'other.txt',
  ]);

  await button(page, 'Filter and sort').tap();
  await field(page, 'Tag').selectOption('home, paid');
  await field(page, 'Order').selectOption('Name, A to Z');
  await expectListed(page).toEqual(['gas.txt', 'rent.txt']);
  const csv = String((await saved(page, () => pick(page, 'Export', 'CSV'))).bytes);
  expect(csv.match(/\w+\.txt/g)).toEqual(['gas.txt', 'rent.txt']);
});

test('the details panel edits a description and tags, shows metadata, and restores a version', async ({
  visit,
}) => {
  const member = await memberWith('other.txt');
  await store(member, 'plan.txt', 'First draft', {
    tags: ['draft'],
    metadata: { order: 'A-17', lines: [1] },
  });
  await store(member, 'plan.txt', 'Second draft');
  const { nodes } = await member.call('{ documents(search: "plan") { nodes { id } } }');
  const page = await visit(member, `/?open=${nodes[0].id}`);
  await see(page.getByRole('region', { name: 'Metadata' }), 'A-17');
  await field(page, 'Add a tag').fill('house');
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Enter');
  await button(page, 'Remove draft').click();

  expect(String((await saved(page, () => button(page, 'Download version 1').click())).bytes)).toBe(
    'First draft',
  );
  await button(page, 'Restore version 1').click();
  await see(page.locator('pre'), 'First draft');
  await button(page, 'Delete version 1').click();
  await button(page, 'Delete for good').click();
  await expect
    .poll(() => page.locator('.versions strong').allTextContents())
    .toEqual(['Version 3', 'Version 2']);

  await field(page, 'Description').fill('For the builder');
  await page.keyboard.press('Escape');
  await see(row(page, 'plan.txt'), 'For the builder');
  expect(await row(page, 'plan.txt').locator('.tag').allTextContents()).toEqual(['house']);
  await link(page, 'house').click();
  await expectListed(page).toEqual(['plan.txt']);
  await button(page, 'Remove house').click();
  await pick(page, 'Actions for other.txt', 'Delete');
  await expectListed(page).toEqual(['plan.txt']);

  await link(page, 'Test Member Account').click();
  await expect
    .poll(() => page.locator('.breakdown dd').allTextContents())
    .toEqual(['11 bytes', '12 bytes', '9 bytes']);
});

test('what is deleted comes back by Undo or from the trash, until it is deleted for good', async ({
  visit,
}) => {
  const paths = ['Work/Old/a.txt', 'Work/b.txt', 'c.txt', 'd.txt'];
  const member = await memberWith(...paths);
  const page = await visit(member);
  await field(page, 'Select all').check();
  await button(page, 'Delete selected').click();
  await see(page, 'No documents yet');
  await button(page, 'Undo').click();
  await expectPaths(member).toEqual(paths);

  await field(page, 'Select c.txt').check();
  await field(page, 'Select d.txt').check();
  await button(page, 'Delete selected').click();
  await open(page, 'Work');
  await open(page, 'Old');
  await expectListed(page).toEqual(['a.txt']);
  await pick(page, 'Actions for this folder', 'Delete');
  await expectListed(page).toEqual(['b.txt']);
  await page.goBack();
  await see(page, 'This folder is in the trash');
  await link(page, 'Open trash').click();
  await see(page, 'deleted for good after 7 days');
  await see(row(page, 'Old'), 'Work');
  await see(row(page, 'Old'), '7 days');

  await button(page, 'Restore: c.txt').click();
  await field(page, 'Select Old').check();
  await button(page, 'Delete for good').click();
  await button(dialog(page), 'Delete for good').click();
  await see(page, '1 item · 5 bytes');
  await button(page, 'Empty trash').click();
  await button(dialog(page), 'Empty trash').click();
  await see(page, 'The trash is empty');
  await expectPaths(member).toEqual(['Work/b.txt', 'c.txt']);
  await expect.poll(() => member.call('{ viewer { storageUsed } }')).toEqual({ storageUsed: 15 });
});

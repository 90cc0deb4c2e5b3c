// @slow
import { expect } from 'vitest';
import { fileOf } from '../support/client.js';
import { useServer } from '../support/server.js';
import { audit } from './support/audit.js';
import { chosen, png } from './support/files.js';
import { store } from './support/tree.js';
import {
  browserTest,
  button,
  dialog,
  expectListed,
  field,
  fill,
  link,
  logIn,
  open,
  pick,
  see,
  stage,
  storedBy,
  submitUpload,
  tray,
  typeText,
} from './support/visit.js';

const test = browserTest();
const server = useServer({ HOLDALL_ALLOW_REGISTRATION: 'true', HOLDALL_DEFAULT_QUOTA: '1GiB' });

test.for([
  { colorScheme: 'light', width: 1280 },
  { colorScheme: 'dark', width: 375 },
])(
  'no screen has a serious finding or scrolls sideways: $colorScheme at $width px',
  { timeout: 300_000 },
  async ({ colorScheme, width }, { visit }) => {
    const admin = await server.createUser({ role: 'ADMIN', lastName: `Admin${width}`.repeat(6) });
    const longName = `${'unbroken'.repeat(20)}.txt`;
    await admin.upload(fileOf('Some text', longName), { description: 'word'.repeat(60) });
    await admin.upload(fileOf(await png(), 'picture.png'));
    const folderName = 'folder'.repeat(30);
    const labels = {
      tags: ['tag'.repeat(30), 'short'],
      metadata: { ['key'.repeat(30)]: ['value'.repeat(30)] },
    };
    await store(admin, `${folderName}/${folderName}/deep.txt`, 'First', labels);
    await store(admin, `${folderName}/${folderName}/deep.txt`, 'Second');

    const page = await visit(server.anonymous, '/register', {
      colorScheme,
      viewport: { width, height: 720 },
    });
    const check = async (screen: string, sign: string | RegExp) => {
      await see(page, sign);
      await audit(page, screen);
    };
    const close = () => page.keyboard.press('Escape');

    await check('registration', 'At least 8');
    await button(page, 'Log in instead').click();
    await button(page, 'Log in').click();
    await check('login', 'Enter your password');
    await logIn(page, admin.user.ssoId, admin.user.password);

    await field(page, 'Select picture.png').check();
    await button(page, 'Filter and sort').click();
    await button(page, 'Actions for picture.png').click();
    await check('table', 'Copy temporary link');
    await page.getByRole('menuitem', { name: 'Delete' }).click();
    await check('undo', 'to the trash');
    await link(page, 'Trash').click();
    await button(page, 'Delete for good: picture.png').click();
    await check('confirmation', 'cannot be undone');
    await close();
    await check('trash', 'after 30 days');
    await button(page, 'Restore: picture.png').click();
    await see(page, 'The trash is empty');
    await link(page, 'My documents').click();
    await button(page, 'Gallery').click();
    await field(page, 'Select picture.png').check();
    await check('gallery', '1 of 3 selected');
    await page.getByTitle(longName).click();
    await check('preview', 'Some text');
    await pick(page, 'More actions', 'Rename');
    await fill(dialog(page), { Name: 'unbroken'.repeat(20) });
    await check('rename', 'Keep the extension');
    await close();
    await close();

    await stage(page, [chosen(longName), chosen('empty.txt', '')]);
    await see(page, /The name .+ is taken/);
    await check('upload', 'This file is empty');
    await submitUpload(page);
    await check('tray', '1 file stored, 1 failed');
    await button(page, 'Dismiss failed').click();
    await button(page, 'Clear finished uploads').click();

    await open(page, folderName);
    await see(page, /^1 folder$/);
    await open(page, folderName);
    await check('folder', 'deep.txt');
    await pick(page, 'Actions for deep.txt', 'Move');
    await button(dialog(page), folderName).click();
    await dialog(page).getByRole('list', { name: 'Folders' }).waitFor();
    await check('move', 'Move here');
    await close();
    await open(page, 'deep.txt');
    await check('details', 'Version 1');
    await close();

    await page.getByRole('link', { name: 'All documents' }).click();
    await check('all documents', 'picture.png');

    await page.getByRole('link', { name: 'Users' }).click();
    await check('users', `${admin.user.ssoId}@example.com`);
    await button(page, 'New user').click();
    await button(page, 'Create user').click();
    await check('new user', 'may not be blank');
    await close();

    await page.getByRole('link', { name: 'Account' }).click();
    await fill(page, { 'Token name': 'Script' });
    await button(page, 'Create token').click();
    await check('new token', 'shown only this once');
    await close();
    await check('account', /Created .+ expires/);

    await page.context().clearCookies();
    // Not a click: a refresh that is under way may bring up the login first.
    await page.evaluate(() => dispatchEvent(new Event('online')));
    await check('ended login', 'Your login has expired');
  },
);

test('a file is uploaded, renamed, previewed, moved and deleted by keyboard alone', async ({ visit }) => {
  const member = await server.createUser();
  const page = await visit(server.anonymous);
  const { keyboard } = page;
  const hasFocus = (control) => control.evaluate((element) => element === document.activeElement);
  async function reach(control) {
    for (let presses = 0; !(await hasFocus(control)); presses++) {
      expect(presses).toBeLessThan(40);
      await keyboard.press('Tab');
    }
    await keyboard.press('Enter');
  }

  async function arrowTo(name: string) {
    for (let presses = 0; !(await hasFocus(page.getByRole('menuitem', { name, exact: true }))); presses++) {
      expect(presses).toBeLessThan(15);
      await keyboard.press('ArrowDown');
    }
    await keyboard.press('Enter');
  }

  await button(page, 'Log in').waitFor();
  await typeText(page, member.user.ssoId);
  await keyboard.press('Tab');
  await typeText(page, `${member.user.password}\n`);
  await reach(button(page, 'Upload'));
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    reach(button(page, 'Choose files')),
  ]);
  await chooser.setFiles(chosen('draft.txt', 'Typed'));
  await reach(button(page, 'Upload 1 file'));
  await see(tray(page), '1 file stored');

  await reach(button(page, 'Actions for draft.txt'));
  await arrowTo('Rename');
  await typeText(page, 'final\n');
  await expectListed(page).toEqual(['final.txt']);
  expect(await hasFocus(button(page, 'Actions for final.txt'))).toBe(true);

  await reach(link(page, 'final.txt'));
  await see(page, 'Typed');
  await keyboard.press('Escape');
  await expect.poll(() => hasFocus(link(page, 'final.txt'))).toBe(true);

  await reach(button(page, 'Actions for final.txt'));
  await arrowTo('Move');
  await reach(button(dialog(page), 'New folder'));
  await typeText(page, 'Done\n');
  await see(dialog(page).locator('[aria-current]'), 'Done');
  await reach(button(dialog(page), 'My documents'));
  await reach(button(dialog(page), 'Done'));
  await reach(button(page, 'Move here'));
  await expectListed(page).toEqual(['Done']);
  await reach(link(page, 'Done'));

  await reach(button(page, 'Actions for final.txt'));
  for (const key of ['End', 'Enter']) await keyboard.press(key);
  await see(page, 'This folder is empty');
  expect(await storedBy(member)).toEqual([]);
  await keyboard.press('Control+z');
  await expectListed(page).toEqual(['final.txt']);
});

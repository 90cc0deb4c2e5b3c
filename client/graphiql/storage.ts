import type { Storage as GraphiQLStorage } from '@graphiql/toolkit';
import type { Example } from './examples';
import { isObject, parseObject } from './json';

const PREFIX = 'graphiql:';

// `"password": "…"` in variables and `newPassword: "…"` in an operation, even while half typed.
const PASSWORD = /(password\w*"?\s*:\s*)"(?:[^"\\\n]|\\.)*"?/gi;

/** Where GraphiQL keeps its tabs and history between visits: the browser's storage, less any passwords. */
export function createStorage(browser: Storage, firstTab: Example): GraphiQLStorage {
  const ownKeys = () => Object.keys(browser).filter((key) => key.startsWith(PREFIX));
  return {
    // GraphiQL keeps a second copy of the open tab's text. It opens a stray tab when the two differ, and
    // leaves a first tab's variables out when there is none. So the copy is read from the tab itself.
    getItem(key) {
      const editor = editorOf(key);
      return editor ? openTabText(browser, editor, firstTab) : browser.getItem(key);
    },
    setItem(key, value) {
      if (!editorOf(key)) browser.setItem(key, withoutPasswords(value));
    },
    removeItem: (key) => browser.removeItem(key),
    clear() {
      for (const key of ownKeys()) browser.removeItem(key);
    },
    get length() {
      return ownKeys().length;
    },
  };
}

function editorOf(key: string): keyof Example | undefined {
  return (['query', 'variables'] as const).find((editor) => key === `${PREFIX}${editor}`);
}

function openTabText(browser: Storage, editor: keyof Example, firstTab: Example): string | null {
  const { tabs, activeTabIndex } = parseObject(browser.getItem(`${PREFIX}tabState`) ?? '') ?? {};
  const tab: unknown = Array.isArray(tabs) ? tabs[Number(activeTabIndex)] : undefined;
  const text = isObject(tab) ? tab[editor] : firstTab[editor];
  return typeof text === 'string' ? text : null;
}

function withoutPasswords(stored: string): string {
  const state = parseObject(stored);
  if (!state) return stored;
  return JSON.stringify(state, (_key, value: unknown) =>
    typeof value === 'string' ? value.replace(PASSWORD, '$1""') : value,
  );
}

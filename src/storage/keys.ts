import { randomUUID } from 'node:crypto';

const keysInRun = 128;

/**
 * Makes random keys. Their first two digits change only now and then, so that files stored at the same
 * time lie in one folder of the disk store, and share its sync.
 */
export function keyMaker(): () => string {
  let made = 0;
  let prefix = '';
  return () => {
    const digits = randomUUID().replaceAll('-', '');
    if (made++ % keysInRun === 0) prefix = digits.slice(0, 2);
    return prefix + digits.slice(2);
  };
}

import { firstCharacters, fold } from './text.js';

/** What makes two names or tags the same: neither case (by way of upper case, for ß and ς) nor composition counts. */
export function nameKeyOf(name: string): string {
  return name.toLowerCase().toUpperCase().toLowerCase().normalize('NFC');
}

/**
 * Text that sorts by code point as people sort names: each number is put behind its length, so 2 comes before 10.
 * Stored, so a change needs a higher `searchVersion`.
 */
export function naturalKeyOf(name: string): string {
  const key = fold(name).replace(
    /0*(\d+)/g,
    (_, digits: string) => String(digits.length).padStart(3, '0') + digits,
  );
  // Short enough for an index entry.
  return firstCharacters(key, 600);
}

/** `name`, or the first of `name (2)`, `name (3)` and so on whose key is not taken. */
export function freeName(name: string, takenKeys: ReadonlySet<string>, maxLength: number): string {
  let candidate = name;
  for (let number = 2; takenKeys.has(nameKeyOf(candidate)); number++) {
    const suffix = ` (${number})`;
    candidate = firstCharacters(name, maxLength - suffix.length) + suffix;
  }
  return candidate;
}

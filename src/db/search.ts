import { and, type Column, type SQL, sql } from 'drizzle-orm';
import { badRequest } from '../common/errors/request-errors.js';
import { msg } from '../common/messages/message.js';
import { foldForSearch } from '../common/search-text.js';
import { cleanParagraphs } from '../common/text.js';

const maxSearchLength = 500;

export function checkSearchLength(search: string): void {
  if (search.length > maxSearchLength) throw badRequest(msg('search.tooLong', { most: maxSearchLength }));
}

/** The words of a search, each of which must be found. */
export function searchWords(search: string | null | undefined): string[] {
  checkSearchLength(search ?? '');
  return [...new Set(wordsOf(foldForSearch(cleanParagraphs(search ?? ''))))];
}

export function containsWords(column: Column, words: string[]): SQL | undefined {
  return and(...words.map((word) => sql`strpos(${column}, ${word}) > 0`));
}

/**
 * The index entry for folded text: the three characters from each position of each word, fewer at a
 * word's end. Made here, not by pg_trgm, it needs no extension, does not depend on the database's
 * locale, and serves searches of one or two characters, which are whole words in Chinese and Japanese.
 */
export function gramsOf(folded: string): string {
  return [...new Set(wordsOf(folded).flatMap(runsOfThree))].map(lexeme).join(' ');
}

/** Narrows a search through the index. It can match too much, so `containsWords` has the last word. */
export function mayContainWords(column: Column, words: string[]): SQL | undefined {
  if (words.length === 0) return undefined;
  const terms = words.flatMap((word) => {
    const whole = runsOfThree(word).slice(0, -2);
    return whole.length > 0 ? whole.map(lexeme) : [`${lexeme(word)}:*`];
  });
  return sql`${column} @@ ${[...new Set(terms)].join(' & ')}::tsquery`;
}

function wordsOf(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

function runsOfThree(word: string): string[] {
  return [...word].map(
    (first, at, characters) => first + (characters[at + 1] ?? '') + (characters[at + 2] ?? ''),
  );
}

function lexeme(text: string): string {
  return `'${/['\\]/.test(text) ? text.replace(/['\\]/g, '$&$&') : text}'`;
}
